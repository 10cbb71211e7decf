#!/usr/bin/python3
"""Writes all conformers of some flexible molecules of the OpenFF Industry Benchmark, each named by its SMILES.

They are the first of one split, in the order of a hash, that have at least five rotatable bonds.
Usage, with RDKit, and tools/labels/common on PYTHONPATH:
    pick_flexible.py openff.sdf.gz flexible.sdf
"""

import argparse
import gzip
import itertools
import zlib
from collections import defaultdict
from pathlib import Path

from fragments import atoms_of, skeleton, split_of
from rdkit import Chem
from rdkit.Chem import rdMolDescriptors

LEAST_ROTATABLE_BONDS = 5


def is_wanted(record: str, split: str) -> bool:
    molecule = Chem.MolFromMolBlock(record, removeHs=False)
    if molecule is None or split_of(skeleton(*atoms_of(molecule))) != split:
        return False
    return bool(rdMolDescriptors.CalcNumRotatableBonds(Chem.RemoveHs(molecule)) >= LEAST_ROTATABLE_BONDS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="openff.sdf.gz")
    parser.add_argument("target", type=Path, help="the SDF file to write")
    parser.add_argument("--split", choices=["Validation", "Test"], default="Test")
    parser.add_argument("--count", type=int, default=30)
    options = parser.parse_args()

    conformers = defaultdict(list)
    for record in gzip.decompress(options.source.read_bytes()).decode().split("$$$$\n")[:-1]:
        smiles = record.partition("<SMILES QCArchive>\n")[2].split()[0]
        conformers[smiles].append(smiles + record[record.index("\n"):] + "$$$$\n")

    shuffled = sorted(conformers, key=lambda smiles: zlib.crc32(smiles.encode()))
    wanted = (smiles for smiles in shuffled if is_wanted(conformers[smiles][0], options.split))
    options.target.write_text("".join("".join(conformers[each]) for each in itertools.islice(wanted, options.count)))


if __name__ == "__main__":
    main()
