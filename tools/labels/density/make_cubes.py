#!/usr/bin/python3
"""Has psi4 write the B3LYP/def2-SVP density of each neutral molecule as <id>.cube, and prints the seconds that it took.

Needs Debian's psi4, python3-openbabel and python3-rdkit. It goes on where it stopped.
Usage, with tools/labels/common on PYTHONPATH:
    make_cubes.py molecules.extxyz cubes
"""

import argparse
import json
import time
from pathlib import Path

from dft import BOHR, SCRATCH, psi4, solved
from geometries import read_frames


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("molecules", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--spacing", type=float, default=0.15, help="in Angstrom")
    parser.add_argument("--margin", type=float, default=3, help="in Angstrom")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    psi4.set_options({"cubic_grid_spacing": [arguments.spacing / BOHR] * 3, "cubeprop_filepath": SCRATCH,
                      "cubic_grid_overage": [arguments.margin / BOHR] * 3, "cubeprop_tasks": ["density"]})
    for frame in read_frames(arguments.molecules):
        path = arguments.folder / f"{frame.id}.cube"
        if not path.exists():
            start = time.perf_counter()
            wavefunction = solved(frame.elements, frame.positions)
            middle = time.perf_counter()
            psi4.cubeprop(wavefunction)

            # psi4 always writes four: each spin, their sum and their difference.
            seconds = {"Scf": middle - start, "Box": (time.perf_counter() - middle) / 4}
            path.with_suffix(".tmp").write_bytes(Path(SCRATCH, "Dt.cube").read_bytes())
            path.with_suffix(".tmp").rename(path)
            print(json.dumps({"Id": frame.id, **seconds}), flush=True)


if __name__ == "__main__":
    main()
