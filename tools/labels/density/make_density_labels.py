#!/usr/bin/python3
"""Writes the B3LYP/def2-SVP density of each molecule as weighted points, in the folder of its split.

Iodine's is that of its valence basis, plus a spherical core.
Test and validation molecules get a JSON file with the dipole and the potential on the van der Waals surface, and test
molecules keep psi4's whole grid. Needs Debian's psi4 and python3-rdkit, and libopenblas0 halves its time. It goes on
where it stopped, and several may run side by side.
Usage, with tools/labels/common on PYTHONPATH:
    make_density_labels.py molecules.extxyz densities
"""

import argparse
import json
import sys
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from dft import Unconverged, density_at, grid, iodine_core, psi4, solved
from geometries import Frame, Positions, read_frames
from rdkit import Chem

POINTS_AN_ATOM = 2000
DEBYE_PER_E_ANGSTROM = 4.803205
TABLE = Chem.GetPeriodicTable()


def thinned(weights: Any, density: Any, count: int, rng: Any) -> tuple[Any, Any]:
    """Which points to keep and their new weights, so that integrals stay the same on average."""
    importance = weights * (np.abs(density) ** 0.8 + 2e-4)
    chance = np.minimum(1, count * importance / importance.sum())
    kept = np.flatnonzero(rng.random(len(chance)) < chance)
    return kept, weights[kept] / chance[kept]


def surface(frame: Frame, rng: Any) -> Positions:
    """Random points at the van der Waals radii, about three to a square Angstrom."""
    radii = np.array([TABLE.GetRvdw(element) for element in frame.elements])
    owners = np.repeat(np.arange(len(radii)), np.round(12 * np.pi * radii ** 2).astype(int))
    directions = rng.normal(size=(len(owners), 3))
    points = frame.positions[owners] + (radii[owners] / np.linalg.norm(directions, axis=1))[:, None] * directions
    return points[(np.linalg.norm(points[:, None] - frame.positions, axis=2) > radii - 1e-6).all(axis=1)]


def properties(frame: Frame, wavefunction: Any, points: Positions) -> str:
    psi4.oeprop(wavefunction, "DIPOLE", title="DFT")
    potential = psi4.core.ESPPropCalc(wavefunction).compute_esp_over_grid_in_memory(psi4.core.Matrix.from_array(points))
    dipole = np.array([psi4.core.variable(f"DFT DIPOLE {axis}") for axis in "XYZ"])

    # An ion's is about its centre of nuclear charge, as the module gives it.
    centre = np.average(frame.positions, axis=0, weights=[TABLE.GetAtomicNumber(each) for each in frame.elements])
    dipole -= DEBYE_PER_E_ANGSTROM * frame.charge * centre
    arrays = {"Dipole": dipole, "Surface": points, "Potential": np.array(potential)}
    return json.dumps({name: values.tolist() for name, values in arrays.items()})


def label(frame: Frame, path: Path) -> None:
    wavefunction = solved(frame.elements, frame.positions, fine_grid=frame.split == "Test", charge=frame.charge)
    points, weights = grid(wavefunction)
    density = density_at(points, wavefunction.basisset(), 2 * np.asarray(wavefunction.Da()))
    for iodine in frame.positions[np.array(frame.elements) == "I"]:
        density += iodine_core(np.linalg.norm(points - iodine, axis=1))
    rng = np.random.default_rng(zlib.crc32(frame.id.encode()))
    if frame.split != "Train":
        path.with_suffix(".json").write_text(properties(frame, wavefunction, surface(frame, rng)))
    if frame.split != "Test":
        kept, weights = thinned(weights, density, POINTS_AN_ATOM * len(frame.elements), rng)
        points, density = points[kept], density[kept]

    sampled = {"points": points, "weights": weights, "density": density}
    with path.with_suffix(".tmp").open("wb") as file:
        np.savez(file, numbers=[TABLE.GetAtomicNumber(element) for element in frame.elements], coords=frame.positions,
                 split=frame.split, charge=frame.charge,
                 **{name: values.astype(np.float32) for name, values in sampled.items()})
    path.with_suffix(".tmp").rename(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("molecules", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--part", type=int, nargs=2, default=(0, 1), metavar=("K", "N"), help="every Nth from the Kth")
    arguments = parser.parse_args()
    for frame in list(read_frames(arguments.molecules))[arguments.part[0]::arguments.part[1]]:
        path = arguments.folder / frame.split.lower() / f"{frame.id}.npz"
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists():
            continue
        try:
            label(frame, path)
            print(path, flush=True)
        except Unconverged:
            print(f"{frame.id} is left out: its SCF did not converge.", file=sys.stderr)


if __name__ == "__main__":
    main()
