#!/usr/bin/env python3
"""Prints, as CSV, a number for each molecule's skeleton, and its hydration free energy by GFN2-xTB with ALPB.

That is the difference between its minima in water and in the gas, in kcal/mol. Needs conda-forge's xtb on the path.
"""

import argparse
import re
import subprocess
import tempfile
import zlib
from pathlib import Path

from ase import Atoms
from ase.units import Hartree
from sources import KCAL_PER_EV, read_structures
from structures import Structure, skeletons


def lowest_energy(structure: Structure, *options: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Atoms(structure.numbers, structure.positions).write(Path(folder, "start.xyz"), format="xyz")
        command = ["xtb", "start.xyz", "--opt", "--chrg", str(structure.charge), *options]
        printed = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    return float(KCAL_PER_EV * Hartree * float(re.findall(r"TOTAL ENERGY\s+(\S+)", printed)[-1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("molecules", type=Path, help="as extended XYZ")
    print("Id,Skeleton,Xtb")
    for structure, keys in read_structures(parser.parse_args().molecules):
        skeleton = zlib.crc32(".".join(skeletons(structure)).encode())
        print(f"{keys['id']},{skeleton},{lowest_energy(structure, '--alpb', 'water') - lowest_energy(structure):.2f}")


if __name__ == "__main__":
    main()
