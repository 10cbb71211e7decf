#!/usr/bin/env python3
"""Labels some structures of label.py's shards with GFN2-xTB's energy and forces in a solvent (ALPB), less the gas's.

Each solvent gets a folder of extended XYZ files, and files that exist are kept. Needs conda-forge's tblite-python
besides what label.py needs. Set OMP_NUM_THREADS=1.
"""

import argparse
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from ase import Atoms
from ase.io import write
from ase.units import Bohr, Hartree
from assemble import Shard
from label import add_stretch, plan
from structures import Array, Structure
from tblite.exceptions import TBLiteRuntimeError
from tblite.interface import Calculator

LARGEST_MOLECULE, MOST_OF_A_GROUP = 60, 2

# In eV. With a smaller gap, a solvent changes the electronic state and does not only polarise it.
SMALLEST_GAP = 0.7


def solvation(structure: Structure, solvents: list[str]) -> Iterator[tuple[float, Array]]:
    """In eV and eV/A, for each solvent."""
    def calculator() -> Calculator:
        xtb = Calculator("GFN2-xTB", structure.numbers, structure.positions / Bohr, structure.charge, uhf=0)
        for name, value in {"verbosity": 0, "max-iter": 60, "accuracy": 10}.items():
            xtb.set(name, value)
        return xtb

    gas = calculator().singlepoint()
    levels, occupied = gas.get("orbital-energies"), round(gas.get("orbital-occupations").sum() / 2)
    if 0 < occupied < len(levels) and Hartree * (levels[occupied] - levels[occupied - 1]) < SMALLEST_GAP:
        return
    for solvent in solvents:
        xtb = calculator()
        xtb.add("alpb-solvation", solvent.lower())
        wet = xtb.singlepoint(gas, copy=True)
        yield (Hartree * float(wet.get("energy") - gas.get("energy")),
               Hartree / Bohr * (gas.get("gradient") - wet.get("gradient")))


def chosen(shard: Shard, share: float) -> Iterator[int]:
    """Ions are chosen twice as often, since their solvation is ten times as large."""
    rng = np.random.default_rng(zlib.crc32(shard.name.encode()))
    for group in shard.groups(shard.energies()):
        wanted = share * len(group) * (2 if shard.rows["charge"][group].any() else 1)
        if rng.random() < wanted / min(len(group), MOST_OF_A_GROUP):
            rows = np.sort(rng.permutation(group)[:MOST_OF_A_GROUP])
            yield from (row for row in rows if shard.rows["size"][row] <= LARGEST_MOLECULE)


def labelled(shard: Shard, row: int, solvents: list[str]) -> list[Atoms]:
    """One for each solvent, or none."""
    structure = shard.structure(row)
    keys = {"id": shard.id(row), "split": str(shard.rows["split"][row]), "charge": structure.charge}

    def frame(energy: float, forces: Array) -> Atoms:
        atoms = Atoms(structure.numbers, structure.positions, info={**keys, "Energy": energy, "Energy_unit": "eV"})
        atoms.arrays["forces"] = forces
        return atoms

    try:
        return [frame(energy, forces) for energy, forces in solvation(structure, solvents)]
    except TBLiteRuntimeError:
        return []


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shards", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("solvents", nargs="+", help="as xTB names them")
    parser.add_argument("--share", type=float, default=0.1, help="of the structures to label")
    add_stretch(parser)
    arguments = parser.parse_args()
    for solvent in arguments.solvents:
        (arguments.folder / solvent).mkdir(parents=True, exist_ok=True)

    for planned in plan(arguments.after, arguments.labels):
        path = planned.path(arguments.shards)
        targets = [arguments.folder / solvent / f"{path.stem}.extxyz" for solvent in arguments.solvents]
        if planned.kind != "sapt" and not all(target.exists() for target in targets):
            shard, unfinished = Shard(path), arguments.folder / "unfinished"
            rows = [labelled(shard, row, arguments.solvents) for row in chosen(shard, arguments.share)]
            for target, structures in zip(targets, zip(*filter(None, rows))):
                write(unfinished, structures, format="extxyz")
                unfinished.rename(target)


if __name__ == "__main__":
    main()
