#!/usr/bin/python3
"""Writes OpenFF conformers at their MMFF minima, with the ids of make_organic_labels.py.

Needs Debian's libxtb6, python3-openbabel and python3-rdkit.
Usage, with tools/labels/common on PYTHONPATH:
    make_organic_starts.py openff.sdf.gz starts.extxyz --exclude conformers.extxyz
"""

import argparse
import zlib
from pathlib import Path

from fragments import atoms_of, read_sdf, skeleton, split_of
from make_organic_labels import name_of, skeletons_in
from rdkit import Chem
from rdkit.Chem import rdForceFieldHelpers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("minima", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--exclude", type=Path, required=True)
    parser.add_argument("--split", choices=["Train", "Validation", "Test"], nargs="+", default=["Test"])
    parser.add_argument("--percent", type=int, default=100, help="of their conformers")
    arguments = parser.parse_args()
    excluded = skeletons_in(arguments.exclude)
    with arguments.output.open("w") as file:
        for molecule in read_sdf(arguments.minima):
            if zlib.crc32(molecule.GetProp("_Name").encode()) % 100 >= arguments.percent:
                continue
            key = skeleton(*atoms_of(molecule))
            if key not in excluded and split_of(key) in arguments.split:
                if rdForceFieldHelpers.MMFFOptimizeMolecule(molecule, maxIters=5000) == 0:
                    elements, positions = atoms_of(molecule)
                    file.write(f"{len(elements)}\nid={name_of(molecule)}/dft charge={Chem.GetFormalCharge(molecule)}\n")
                    file.writelines(f"{e} {x:.5f} {y:.5f} {z:.5f}\n" for e, (x, y, z) in zip(elements, positions))


if __name__ == "__main__":
    main()
