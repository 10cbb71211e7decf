#!/usr/bin/env python3
"""Writes the ions, complexes and compounds of rarer elements that general's density learns besides density's molecules.

They come from label.py's shards, one for each skeleton, formula and charge. The shipped model's are those of its last
stage: --after 960000 --labels 220000. make_density_labels.py labels them.
"""

import argparse
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path

import numpy as np
from ase import Atoms
from ase.io import write
from assemble import Shard
from label import add_stretch, plan
from structures import Structure, skeletons

SOURCES = {"fragment", "small", "forms", "dimer", "solvated"}
ELEMENTS = {"I": 53, "B": 5, "Si": 14, "Br": 35, "P": 15}

# Each round fills these kinds up to these counts. A new round leaves the ids of the others, and so their labels, valid.
ROUNDS = [
    ({*ELEMENTS, "cation", "anion", "complex"}, {"Train": 110, "Validation": 6, "Test": 10}),
    ({"B", "Si", "P", "cation", "anion", "complex"}, {"Train": 330, "Validation": 14, "Test": 10}),
]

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


def candidates(paths: Iterable[Path]) -> Iterator[tuple[Structure, str]]:
    """The lowest geometry of each small molecule, with its split."""
    for shard in map(Shard, paths):
        energies = shard.energies()
        for row in (group[np.argmin(energies[group])] for group in shard.groups(energies)):
            structure = shard.structure(row)
            small = len(structure.numbers) <= MOST_ATOMS and (structure.numbers > 1).sum() <= MOST_HEAVY_ATOMS
            if small and np.abs(shard.rows["forces"][shard.atoms(row)]).max() <= LARGEST_FORCE:
                yield structure, str(shard.rows["split"][row])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shards", type=Path)
    parser.add_argument("output", type=Path)
    add_stretch(parser)
    arguments = parser.parse_args()

    chosen: list[Atoms] = []
    seen, counts = set(), Counter[tuple[str, str]]()
    paths = [shard.path(arguments.shards) for shard in plan(arguments.after, arguments.labels) if shard.kind in SOURCES]
    for (filled, most), (structure, split) in product(ROUNDS, candidates(paths)):
        key = (*sorted(skeletons(structure)), len(structure.numbers), structure.charge)
        wanted = [kind for kind in kinds(structure) if kind in filled and counts[kind, split] < most[split]]
        if wanted and key not in seen:
            seen.add(key)
            counts[wanted[0], split] += 1
            keys = {"id": f"{wanted[0]}-{len(chosen)}", "split": split, "charge": structure.charge}
            chosen.append(Atoms(structure.numbers, structure.positions, info=keys))
    write(arguments.output, chosen, format="extxyz")
    print(sorted(counts.items()))


if __name__ == "__main__":
    main()
