#!/usr/bin/python3
"""Writes held-out QM9 molecules at their B3LYP, GFN2-xTB, MMFF and UFF minima, and as SMILES, with B3LYP labels.

Needs Debian's xtb, python3-openbabel and python3-rdkit. It goes on where it stopped.
Usage, with tools/labels/common on PYTHONPATH:
    make_qm9_test_geometries.py qm9.extxyz geometries
where qm9.extxyz is as for make_qm9_copies.py.
"""

import argparse
import csv
import random
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from geometries import Frame, Positions, read_frames, relax_mmff, relax_open_babel_uff, relax_uff
from rdkit import Chem

SMALLEST_MOLECULE = 15


def relax_xtb(frame: Frame) -> Positions | None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "start.xyz").write_text(frame.text("start", frame.positions))
        subprocess.run(["xtb", "start.xyz", "--opt", "--parallel", "1"], cwd=folder, capture_output=True, check=False)
        return next(read_frames(folder / "xtbopt.xyz")).positions if (folder / ".xtboptok").exists() else None


SOURCES: dict[str, Callable[[Frame], Positions | None]] = {
    "b3lyp": lambda frame: frame.positions,
    "mmff": relax_mmff,
    "uff": relax_uff,
    "openbabel-uff": lambda frame: relax_open_babel_uff(frame, steps=2500),
    "xtb": relax_xtb,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("minima", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--split", choices=["Validation", "Test"], default="Test")
    parser.add_argument("--count", type=int, default=600)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    held_out = (frame for frame in read_frames(arguments.minima) if frame.split == arguments.split)
    large = [frame for frame in held_out if len(frame.elements) >= SMALLEST_MOLECULE]
    frames = random.Random(0).sample(large, arguments.count)
    with (arguments.folder / "smiles.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["id", "smiles", "AtomizationEnergy (eV)"])
        for frame in (frame for frame in frames if frame.bonded is not None):
            table.writerow([frame.id, Chem.MolToSmiles(Chem.RemoveHs(frame.bonded)), frame.field("AtomizationEnergy")])

    for name, relax in SOURCES.items():
        path = arguments.folder / f"{name}.extxyz"
        if not path.exists():
            relaxed = [frame.text(name, minimum) for frame in frames if (minimum := relax(frame)) is not None]
            path.write_text("".join(relaxed))
            print(f"{path}: {len(relaxed)} of {len(frames)}", flush=True)


if __name__ == "__main__":
    main()
