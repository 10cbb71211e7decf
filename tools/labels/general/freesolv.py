#!/usr/bin/env python3
"""Prints, as CSV, a number for each molecule's skeleton, and its hydration free energy by GFN2-xTB with ALPB.

That is the difference between its minima in water and in the gas, in kcal/mol. It needs what solvate.py does.
"""

import argparse
import zlib
from pathlib import Path

from ase import Atoms
from ase.optimize import BFGS
from sources import KCAL_PER_EV, read_structures
from structures import skeletons
from tblite.ase import TBLite


def relaxed_energy(atoms: Atoms, charge: int, solvation: tuple[str, str] | None) -> float:
    atoms.calc = TBLite(method="GFN2-xTB", charge=charge, solvation=solvation, verbosity=0)
    BFGS(atoms, logfile=None).run(fmax=0.02, steps=200)
    return float(KCAL_PER_EV * atoms.get_potential_energy())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("molecules", type=Path, help="as extended XYZ")
    print("Id,Skeleton,Xtb")
    for structure, keys in read_structures(parser.parse_args().molecules):
        skeleton = zlib.crc32(".".join(skeletons(structure)).encode())
        atoms = Atoms(structure.numbers, structure.positions)
        wet, dry = (relaxed_energy(atoms, structure.charge, solvation) for solvation in (("alpb", "water"), None))
        print(f"{keys['id']},{skeleton},{wet - dry:.2f}")


if __name__ == "__main__":
    main()
