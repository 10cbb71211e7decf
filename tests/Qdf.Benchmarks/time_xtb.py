#!/usr/bin/python3
"""For the benchmark: for each line of its input, computes the next molecule's GFN2-xTB gradient and prints 1.

As in a relaxation, the molecule has moved a little, and starts from the charges that it had. Set OMP_NUM_THREADS=1.
Usage: time_xtb.py molecules.xyz
"""

import sys
from itertools import cycle
from pathlib import Path

import numpy as np
from geometries import read_frames
from rdkit import Chem
from xtb_surface import Xtb

STEP = 0.01


def main() -> None:
    rng, table = np.random.default_rng(0), Chem.GetPeriodicTable()
    molecules = [
        (Xtb([table.GetAtomicNumber(element) for element in frame.elements], frame.positions, 0), frame.positions)
        for frame in read_frames(Path(sys.argv[1]))]
    for xtb, positions in molecules:
        xtb(positions)
    print("ready", flush=True)
    for _, (xtb, positions) in zip(sys.stdin, cycle(molecules)):
        xtb(positions + rng.normal(0, STEP, positions.shape))
        print(1, flush=True)


if __name__ == "__main__":
    main()
