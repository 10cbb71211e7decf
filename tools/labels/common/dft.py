"""Debian's psi4 on one thread. Lengths that go in and out are in Angstrom, and all else is in atomic units."""

import atexit
import importlib
import math
import os
import shutil
import sys
import sysconfig
import tempfile
from typing import Any

import numpy as np
from geometries import Positions

# psi4 writes into the current folder as it ends. Exit handlers run last to first.
SCRATCH = tempfile.mkdtemp()
atexit.register(shutil.rmtree, SCRATCH)
sys.path.append(f"/usr/lib/{sysconfig.get_config_var('MULTIARCH')}")
psi4 = importlib.import_module("psi4")
atexit.register(os.chdir, SCRATCH)

BOHR = psi4.constants.bohr2angstroms
BLOCK = 2000
MOST_ITERATIONS = 50

# The shells that iodine's pseudopotential stands for: electrons, n, and the nuclear charge by Slater's rules.
IODINE_CORE = [(2, 1, 52.7), (8, 2, 48.85), (8, 3, 41.75), (10, 3, 31.85)]

psi4.core.IOManager.shared_object().set_default_path(SCRATCH)
psi4.core.set_output_file(os.devnull, False)
psi4.set_memory("3 GB")


class Unconverged(Exception):
    """The SCF ran out of iterations. psi4's own error would leave its files open, and so end the next molecule too."""


def structure(elements: list[str], positions: Positions, charge: int = 0) -> Any:
    """As given: neither moved nor turned."""
    atoms = "".join(f"{element} {x:.8f} {y:.8f} {z:.8f}\n" for element, (x, y, z) in zip(elements, positions))
    return psi4.geometry(f"{charge} 1\n{atoms}symmetry c1\nno_com\nno_reorient\n")


def solved(elements: list[str], positions: Positions, fine_grid: bool = False, charge: int = 0) -> Any:
    """The B3LYP/def2-SVP wavefunction. The coarser grid changes a density by far less than a model misses it."""
    radial, spherical = (75, 302) if fine_grid else (50, 194)
    psi4.set_options({"dft_radial_points": radial, "dft_spherical_points": spherical, "dft_basis_tolerance": 1e-8,
                      "e_convergence": 1e-5, "d_convergence": 1e-5,
                      "maxiter": MOST_ITERATIONS, "fail_on_maxiter": False})
    _, wavefunction = psi4.energy("b3lyp/def2-svp", molecule=structure(elements, positions, charge), return_wfn=True)
    psi4.core.clean()
    if wavefunction.iteration_ >= MOST_ITERATIONS:
        raise Unconverged
    return wavefunction


def grid(wavefunction: Any) -> tuple[Positions, Any]:
    """The points and weights on which it was integrated."""
    potential = wavefunction.V_potential()
    blocks = [potential.get_block(n) for n in range(potential.nblocks())]
    x, y, z, weights = (np.concatenate([np.array(getattr(block, axis)()) for block in blocks]) for axis in "xyzw")
    return BOHR * np.column_stack([x, y, z]), weights


def iodine_core(distances: Any) -> Any:
    """The spherical density that the basis lacks."""
    density = np.zeros_like(distances)
    for electrons, n, charge in IODINE_CORE:
        decay = 2 * charge / n
        x = decay * distances / BOHR
        density += electrons * decay ** 3 / (4 * np.pi * math.factorial(2 * n)) * x ** (2 * n - 2) * np.exp(-x)
    return density


def density_at(points: Positions, basis: Any, matrix: Any) -> Any:
    functions, extents = psi4.core.BasisFunctions(basis, BLOCK, basis.nbf()), psi4.core.BasisExtents(basis, 1e-12)
    parts = []
    for chunk in np.split(points / BOHR, range(BLOCK, len(points), BLOCK)):
        columns = [psi4.core.Vector.from_array(np.array(column)) for column in (*chunk.T, np.ones(len(chunk)))]
        block = psi4.core.BlockOPoints(*columns, extents)
        functions.compute_functions(block)
        near = block.functions_local_to_global()
        phi = np.asarray(functions.basis_values()["PHI"])[:len(chunk), :len(near)]
        parts.append(((phi @ matrix[np.ix_(near, near)]) * phi).sum(axis=1))
    return np.concatenate(parts)
