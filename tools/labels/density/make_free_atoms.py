#!/usr/bin/python3
"""Prints src/Qdf.Chemistry/Densities/FreeAtoms.txt: spherical Hartree-Fock/def2-SVP atoms as sums of Gaussians.

Needs Debian's psi4 and python3-rdkit, and tools/labels/common on PYTHONPATH.
Stored models depend on the table, so its rows must never change.
"""

from typing import Any

import numpy as np
from dft import BOHR, density_at, iodine_core, psi4
from rdkit import Chem

SHELLS, KRYPTON, IODINE = 16, 36, 53


def spherical_atom(number: int, radii: Any) -> tuple[Any, float]:
    """Its density in electrons per cubic Angstrom, and the exponent of its tail."""
    atom = psi4.geometry(f"{Chem.GetPeriodicTable().GetElementSymbol(number)} 0 0 0\nsymmetry c1")
    basis = psi4.core.BasisSet.build(atom, "ORBITAL", "def2-svp")
    guess = psi4.core.SADGuess.build_SAD(
        basis, psi4.core.BasisSet.build(atom, "ORBITAL", "def2-svp", return_atomlist=True))
    guess.set_atomic_fit_bases(
        psi4.core.BasisSet.build(atom, "DF_BASIS_SAD", "def2-svp-jkfit", puream=True, return_atomlist=True))
    guess.compute_guess()
    matrix = np.asarray(guess.Da()) + np.asarray(guess.Db())

    # The corners of an icosahedron average s, p and d shells exactly.
    golden = (1 + 5 ** 0.5) / 2
    directions = [np.roll([0, a, b], n) / np.hypot(a, b) for a in (-1, 1) for b in (-golden, golden) for n in range(3)]
    density = np.mean([density_at(radii[:, None] * direction, basis, matrix) for direction in directions], axis=0)
    density += iodine_core(radii) if number == IODINE else 0
    widest = min(shell.exp(shell.nprimitive - 1) for shell in map(basis.shell, range(basis.nshell())))
    return density / BOHR ** 3, 1.6 * widest / BOHR ** 2


def row(number: int) -> str:
    radii = np.geomspace(1e-4, 10, 600)
    density, lowest = spherical_atom(number, radii)

    # Closer steps among the valence electrons than in the core.
    steps = np.linspace(0, 1, SHELLS)[:, None]
    zeta = np.round(lowest * (100 * number ** 2 / lowest) ** (0.55 * steps + 0.45 * steps ** 2), 3)
    gaussians = (zeta / np.pi) ** 1.5 * np.exp(-zeta * radii ** 2)
    shapes = np.vstack([gaussians, gaussians * zeta * radii ** 2 / 1.5])

    # Expectation-maximisation keeps the count exact, and every share positive and smooth.
    shares = radii ** 3 * density
    electrons = np.full(len(shapes), number / len(shapes))
    for _ in range(3000):
        electrons *= number * shapes @ (shares / shares.sum() / (electrons @ shapes + 1e-300))
    error = np.abs(electrons @ shapes - density) @ radii ** 3 / shares.sum()
    if error > 0.03:
        raise ValueError(f"The fit of element {number} is off by {error:.1%}.")
    return " ".join(f"{round(value, 6):.6g}" for value in (*zeta.ravel(), *electrons))


if __name__ == "__main__":
    print("# Made by tools/labels/density/make_free_atoms.py. A row for H to Kr, and for I: 16 exponents zeta,")
    print("# then the electrons in exp(-zeta r^2) for each, then those in r^2 exp(-zeta r^2). Lengths are in Angstrom.")
    psi4.set_options({"sad_frac_occ": False, "sad_spin_average": False, "sad_maxiter": 200})
    for element in *range(1, KRYPTON + 1), IODINE:
        print(row(element), flush=True)
