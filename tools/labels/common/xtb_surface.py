"""GFN2-xTB through Debian's libxtb6, and its surface tilted onto a minimum of another method. Energies are in eV."""

import ctypes
from ctypes import byref, c_double, c_int, c_void_p
from typing import Any

import numpy as np
from geometries import RADII, Positions

BOHR, HARTREE = 0.529177210903, 27.211386245988

# xtb 6.5.1 gives a wrong gradient for a bond that lies along an axis, so it sees every molecule turned.
TURN = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]

LIBRARY = ctypes.CDLL("libxtb.so.6")
for kind in "Environment", "Molecule", "Calculator", "Results":
    getattr(LIBRARY, f"xtb_new{kind}").restype = c_void_p


class NoConvergence(Exception):
    pass


def pointer(array: Any) -> Any:
    return array.ctypes.data_as(c_void_p)


class Xtb:
    """One closed-shell molecule. Each geometry starts from the charges of the one before.

    The accuracy is xtb's own factor on its thresholds, so a larger one is rougher.
    """

    def __init__(self, numbers: list[int], positions: Positions, charge: int, accuracy: float = 1) -> None:
        self.numbers = np.array(numbers, dtype=np.int32)
        self.environment = c_void_p(LIBRARY.xtb_newEnvironment())
        LIBRARY.xtb_setVerbosity(self.environment, 0)
        self.molecule = c_void_p(LIBRARY.xtb_newMolecule(
            self.environment, byref(c_int(len(numbers))), pointer(self.numbers), pointer(self.in_bohr(positions)),
            byref(c_double(charge)), byref(c_int(0)), None, None))
        self.calculator, self.results = c_void_p(LIBRARY.xtb_newCalculator()), c_void_p(LIBRARY.xtb_newResults())
        LIBRARY.xtb_loadGFN2xTB(self.environment, self.molecule, self.calculator, None)
        LIBRARY.xtb_setAccuracy(self.environment, self.calculator, c_double(accuracy))

    def __del__(self) -> None:
        for kind in "Results", "Calculator", "Molecule", "Environment":
            getattr(LIBRARY, f"xtb_del{kind}")(byref(getattr(self, kind.lower())))

    def __call__(self, positions: Positions) -> tuple[float, Positions]:
        """The energy and its gradient."""
        energy, gradient = c_double(), np.zeros(positions.shape)
        LIBRARY.xtb_updateMolecule(self.environment, self.molecule, pointer(self.in_bohr(positions)), None)
        LIBRARY.xtb_singlepoint(self.environment, self.molecule, self.calculator, self.results)
        LIBRARY.xtb_getEnergy(self.environment, self.results, byref(energy))
        LIBRARY.xtb_getGradient(self.environment, self.results, pointer(gradient))
        if LIBRARY.xtb_checkEnvironment(self.environment):
            raise NoConvergence
        return HARTREE * energy.value, HARTREE / BOHR * gradient @ TURN.T

    @staticmethod
    def in_bohr(positions: Positions) -> Positions:
        return np.ascontiguousarray(positions @ TURN / BOHR)


class TiltedSurface:
    """E(x) = E0 + S(x) - S(x0) - sum of l_ij (d_ij(x) - d_ij(x0)), where S is xTB and the l give x0 its forces.

    The tilt is in distances, mostly of bonded atoms, so that it survives rotations and torsions.
    """

    def __init__(self, xtb: Xtb, minimum: Positions, energy: float, forces: Positions = 0) -> None:
        self.xtb = xtb
        self.first, self.second = np.triu_indices(len(minimum), 1)
        radii = np.array([RADII[number] for number in xtb.numbers])
        lengths, slopes = self.distances(minimum)
        weights = np.exp(-2.5 * (lengths / (radii[self.first] + radii[self.second]) - 1))

        # The smallest l over its weight. The ridge leaves out rigid motions, which no distance sees.
        depth, gradient = xtb(minimum)
        weighted = weights[:, None] ** 2 * slopes
        excess = (gradient + forces).ravel()
        self.tilts = weighted @ np.linalg.solve(slopes.T @ weighted + 1e-8 * np.eye(minimum.size), excess)
        self.offset = energy - depth + float(self.tilts @ lengths)

    def __call__(self, positions: Positions) -> tuple[float, Positions]:
        """The energy and the forces."""
        (energy, gradient), (lengths, slopes) = self.xtb(positions), self.distances(positions)
        return energy + self.offset - float(self.tilts @ lengths), (self.tilts @ slopes).reshape(-1, 3) - gradient

    def distances(self, positions: Positions) -> tuple[Any, Any]:
        """Of all pairs, and their gradients as rows."""
        vectors = positions[self.first] - positions[self.second]
        lengths, rows = np.linalg.norm(vectors, axis=1), np.arange(len(vectors))
        slopes = np.zeros((len(vectors), *positions.shape))
        slopes[rows, self.first] = vectors / lengths[:, None]
        slopes[rows, self.second] = -slopes[rows, self.first]
        return lengths, slopes.reshape(len(vectors), -1)
