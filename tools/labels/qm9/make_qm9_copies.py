#!/usr/bin/python3
"""Writes copies of B3LYP minima at and towards their force-field minima, each with its original's labels and split.

Needs Debian's python3-openbabel and python3-rdkit. It goes on where it stopped.
Usage, with tools/labels/common on PYTHONPATH:
    make_qm9_copies.py qm9.extxyz copies
where qm9.extxyz is from: Import-QdfDataset qm9 | Split-QdfDataset -Seed 0 | Export-QdfDataset qm9.extxyz
"""

import argparse
import random
from itertools import islice
from pathlib import Path

from geometries import Frame, Positions, largest_move, read_frames, relax_mmff, relax_open_babel_uff, relax_uff

FRAMES_A_FILE = 2000

# Open Babel's UFF differs from RDKit's and is far slower, so only a share of the molecules gets it.
OPEN_BABEL_SHARE = 0.15

# After a larger move, in Angstrom, a group has turned, and the straight way there leads through no sensible geometry.
LARGEST_STRAIGHT_MOVE = 0.3


def towards(start: Positions, end: Positions, rng: random.Random) -> Positions:
    share = 1.0 if largest_move(start, end) > LARGEST_STRAIGHT_MOVE else rng.uniform(-0.3, 1.2)
    return start + share * (end - start)


def copies(frame: Frame) -> dict[str, Positions]:
    """The original and three copies. Validation gets the minima themselves, which is what users bring."""
    rng = random.Random(frame.id)
    mmff, uff = relax_mmff(frame), relax_uff(frame)
    other = relax_open_babel_uff(frame) if rng.random() < OPEN_BABEL_SHARE else None
    result = {"b3lyp": frame.positions}
    if frame.split == "Validation":
        minima = {"mmff": mmff, "uff": uff if other is None else other}
        return result | {name: minimum for name, minimum in minima.items() if minimum is not None}

    for name, minimum in ("mmff", mmff), ("uff", uff), ("third", rng.choice([mmff, uff]) if other is None else other):
        if minimum is not None:
            result[name] = towards(frame.positions, minimum, rng)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("minima", type=Path)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    frames = (frame for frame in read_frames(arguments.minima) if frame.split != "Test")
    for number, part in enumerate(iter(lambda: list(islice(frames, FRAMES_A_FILE)), [])):
        path = arguments.folder / f"copies{number:03}.extxyz"
        if not path.exists():
            text = "".join(frame.text(name, moved) for frame in part for name, moved in copies(frame).items())
            path.with_suffix(".tmp").write_text(text)
            path.with_suffix(".tmp").rename(path)
            print(path, flush=True)


if __name__ == "__main__":
    main()
