#!/usr/bin/python3
"""Writes the folder densities: B3LYP/def2-SVP from Debian's psi4, as its cube files and as a few weighted points."""

import gzip
import importlib
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path += [str(Path(__file__).parents[2] / "tools/labels" / folder) for folder in ("common", "density")]
dft, labels, geometries = map(importlib.import_module, ["dft", "make_density_labels", "geometries"])

FOLDER = Path(__file__).parent / "densities"
WATER = geometries.Frame("", list("OHH"), np.array([[0.02, 0.01, 0.12], [0.1, 0.77, -0.47], [-0.06, -0.75, -0.48]]))

with tempfile.TemporaryDirectory() as scratch:
    dft.psi4.set_options({"cubeprop_tasks": ["density"], "cubeprop_filepath": scratch,
                          "cubic_grid_spacing": [0.33] * 3, "cubic_grid_overage": [3.3] * 3})
    structure = dft.structure(WATER.elements, WATER.positions)
    _, water = dft.psi4.energy("b3lyp/def2-svp", molecule=structure, return_wfn=True)
    dft.psi4.cubeprop(water)
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / "water.cube.gz").write_bytes(gzip.compress((Path(scratch) / "Dt.cube").read_bytes(), mtime=0))

rng = np.random.default_rng(0)
(FOLDER / "water.json").write_text(labels.properties(WATER, water, labels.surface(WATER, rng)[::4].round(3)) + "\n")
points, weights = dft.grid(water)
density = dft.density_at(points, water.basisset(), 2 * np.asarray(water.Da()))
kept, weights = labels.thinned(weights, density, 2000, rng)
arrays = {"points": points[kept], "weights": weights, "density": density[kept]}
np.savez_compressed(FOLDER / "water.npz", numbers=[8, 1, 1], coords=WATER.positions,
                    **{name: values.astype(np.float32) for name, values in arrays.items()})

# An ion with a pseudopotential.
hypoiodite = geometries.Frame("id=hypoiodite split=Train charge=-1", ["I", "O"], np.array([[0, 0, 0], [0, 0, 1.97]]))
(FOLDER / "ions").mkdir(exist_ok=True)
labels.label(hypoiodite, FOLDER / "ions/hypoiodite.npz")
