#!/usr/bin/env python3
"""Writes the ions, complexes and compounds of rarer elements that general's density learns besides density's molecules.

They come from label.py's shards, one for each skeleton, formula and charge. make_density_labels.py labels them.
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np
from ase import Atoms
from ase.io import write
from assemble import Shard
from label import add_stretch, plan
from structures import Structure, skeletons

SOURCES = {"fragment", "small", "forms", "dimer", "solvated"}
ELEMENTS = {"I": 53, "B": 5, "Si": 14, "Br": 35, "P": 15}

# Of each kind.
COUNTS = {"Train": 110, "Validation": 6, "Test": 10}

# The time of a label grows with the cube of the size.
MOST_HEAVY_ATOMS, MOST_ATOMS = 9, 24

# In eV/A: near a minimum.
LARGEST_FORCE = 3


def kinds(structure: Structure) -> list[str]:
    if structure.charge:
        return ["cation" if structure.charge > 0 else "anion"]
    if len(skeletons(structure)) > 1:
        return ["complex"]
    return [symbol for symbol, number in ELEMENTS.items() if number in structure.numbers]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shards", type=Path)
    parser.add_argument("output", type=Path)
    add_stretch(parser)
    arguments = parser.parse_args()

    chosen: list[Atoms] = []
    seen, counts = set(), Counter[tuple[str, str]]()
    for planned in (shard for shard in plan(arguments.after, arguments.labels) if shard.kind in SOURCES):
        shard = Shard(planned.path(arguments.shards))
        energies = shard.energies()
        for row in (group[np.argmin(energies[group])] for group in shard.groups(energies)):
            structure, split = shard.structure(row), str(shard.rows["split"][row])
            small = len(structure.numbers) <= MOST_ATOMS and (structure.numbers > 1).sum() <= MOST_HEAVY_ATOMS
            if not small or np.abs(shard.rows["forces"][shard.atoms(row)]).max() > LARGEST_FORCE:
                continue
            key = (*sorted(skeletons(structure)), len(structure.numbers), structure.charge)
            wanted = [kind for kind in kinds(structure) if counts[kind, split] < COUNTS[split]]
            if wanted and key not in seen:
                seen.add(key)
                counts[wanted[0], split] += 1
                keys = {"id": f"{wanted[0]}-{len(chosen)}", "split": split, "charge": structure.charge}
                chosen.append(Atoms(structure.numbers, structure.positions, info=keys))
    write(arguments.output, chosen, format="extxyz")
    print(sorted(counts.items()))


if __name__ == "__main__":
    main()
