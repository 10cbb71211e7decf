#!/usr/bin/env python3
"""Writes rough structures for the pupil to relax and heat. label.py --found then labels where it went.

An id is the group's number, and for a dimer also the atoms and the charge of its first part.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import complexes
import formulas
import molecules
import numpy as np
from ase.data import chemical_symbols
from label import attempted
from rdkit import RDLogger
from shapes import embedded, structure_of
from sources import Sources
from structures import Group, Random, weighted

# In A.
LARGEST_RATTLE = 0.12


def single(sources: Sources, rng: Random) -> Group:
    molecule = molecules.any_molecule(sources, rng)
    start = structure_of(embedded(formulas.ionised(molecule, rng) if rng.random() < 0.2 else molecule, rng))
    return [start.at(start.positions + rng.normal(0, rng.uniform(0, LARGEST_RATTLE), start.positions.shape))]


SHARES: dict[Callable[[Sources, Random], Group], float] = {
    single: 8,
    molecules.flexible: 2,
    molecules.forms: 2,
    complexes.dimer: 5,
    complexes.cluster: 0.5,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data")
    parser.add_argument("shards", type=Path)
    parser.add_argument("starts", type=Path)
    parser.add_argument("--groups", type=int, required=True)
    parser.add_argument("--seed", type=int, required=True)
    arguments = parser.parse_args()
    RDLogger.DisableLog("rdApp.*")
    sources, rng = Sources(arguments.data, arguments.shards), np.random.default_rng(arguments.seed)

    lines, groups = [], 0
    while groups < arguments.groups:
        if not (group := attempted(lambda: weighted(SHARES, rng)(sources, rng))):
            continue
        groups += 1
        name = f"{groups:06}"
        if parts := group[-1].parts:
            name, group = f"{name}/{len(parts[0].numbers)}/{parts[0].charge}", group[:1]
        for start in group:
            lines += [f"{len(start.numbers)}", f"id=start/{name} charge={start.charge}"]
            for number, (x, y, z) in zip(start.numbers, start.positions):
                lines.append(f"{chemical_symbols[number]} {x:.5f} {y:.5f} {z:.5f}")
    arguments.starts.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
