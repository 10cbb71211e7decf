#!/usr/bin/python3
"""Adds the small molecules of make_small_dft.py to a folder of labels.

Each gets its DFT frame, and copies from an xTB surface that is tilted through it.
Needs what make_organic_labels.py needs, and Debian's python3-scipy.
Usage, with tools/labels/common on PYTHONPATH:
    make_small_labels.py tools/labels/organic/small-dft/minima.extxyz labels
"""

import argparse
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from fragments import atoms_of, embedded
from geometries import Frame, Positions, read_frames
from make_organic_labels import around, text, xtb_for
from scipy.optimize import minimize
from xtb_surface import TiltedSurface

# Small molecules are few, and cheap to label and to learn.
TURNS = 6


def place(molecule: Any, positions: Positions) -> None:
    for i, position in enumerate(positions):
        molecule.GetConformer().SetAtomPosition(i, position)


def relax(molecule: Any, surface: Callable[[Positions], tuple[float, Positions]], sign: int) -> Positions:
    """Moves the molecule to the minimum. The sign turns the surface's second answer into a gradient."""
    def flat(x: Any) -> tuple[float, Any]:
        energy, slope = surface(x.reshape(-1, 3))
        return energy, sign * slope.ravel()

    found = minimize(flat, atoms_of(molecule)[1].ravel(), jac=True, method="BFGS", options={"gtol": 0.003})
    place(molecule, found.x.reshape(-1, 3))
    return atoms_of(molecule)[1]


def frames(known: Frame, seed: int) -> Iterator[str]:
    molecule, name = embedded(known.field("smiles")), known.id.split("/")[0]
    if atoms_of(molecule)[0] != known.elements:
        raise ValueError(f"The atoms of {known.id} are not in the order of its SMILES.")

    place(molecule, known.positions)
    energy, rng = float(known.field("Energy")), np.random.default_rng([zlib.crc32(name.encode()), seed])
    yield text(molecule, known.id, known.split, known.positions, energy, known.forces)
    surface = TiltedSurface(xtb_for(molecule), known.positions, energy, known.forces)
    minimum = relax(molecule, surface, -1)
    depth, rest = surface(minimum)
    yield text(molecule, f"{name}/xtb-minimum", known.split, minimum, depth, rest)
    for turn in range(TURNS):
        yield from around(molecule, f"{name}/{turn}", known.split, surface, depth, rng)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("dft", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="another gives other copies")
    arguments = parser.parse_args()
    lines = "".join(frame for known in read_frames(arguments.dft) for frame in frames(known, arguments.seed))
    arguments.folder.mkdir(parents=True, exist_ok=True)
    (arguments.folder / "small.extxyz").write_text(lines)


if __name__ == "__main__":
    main()
