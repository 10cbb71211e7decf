"""Frames of extended XYZ as Export-QdfDataset writes them, and their minima under force fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from bonds import perceive
from openbabel import openbabel, pybel
from rdkit import Chem, RDLogger
from rdkit.Chem import rdForceFieldHelpers

# [atoms, 3], in Angstrom.
Positions = Any

# The module's covalent radii, by atomic number. RDKit's change with its version, and the older miss a P-C bond.
RADII = {1: 0.31, 6: 0.76, 7: 0.71, 8: 0.66, 9: 0.57, 15: 1.07, 16: 1.05, 17: 1.02, 35: 1.20}

RDLogger.DisableLog("rdApp.*")
openbabel.obErrorLog.StopLogging()


@dataclass(frozen=True)
class Frame:
    comment: str
    elements: list[str]
    positions: Positions
    forces: Positions | None = None

    @property
    def id(self) -> str:
        return self.field("id")

    @property
    def split(self) -> str:
        return self.field("split")

    @property
    def charge(self) -> int:
        return int(self.field("charge")) if "charge=" in self.comment else 0

    def field(self, key: str) -> str:
        match = re.search(rf"\b{key}=(\S+)", self.comment)
        if match is None:
            raise ValueError(f"The frame has no {key}: {self.comment}")
        return match[1].strip('"')

    def text(self, name: str, positions: Positions) -> str:
        """This frame at other positions, with the name after its id."""
        comment = self.comment.replace(f"id={self.id}", f"id={self.id}/{name}")
        atoms = "".join(f"{e} {x:.5f} {y:.5f} {z:.5f}\n" for e, (x, y, z) in zip(self.elements, positions))
        return f"{len(self.elements)}\n{comment}\n{atoms}"

    @cached_property
    def bonded(self) -> Any:
        return perceive(self.elements, self.positions)


def read_frames(path: Path) -> Iterator[Frame]:
    with path.open() as lines:
        for count in lines:
            comment = next(lines).strip()
            atoms = [next(lines).split() for _ in range(int(count))]
            positions = np.array([atom[1:4] for atom in atoms], dtype=float)
            forces = np.array([atom[4:7] for atom in atoms], dtype=float) if ":pos:R:3:forces:" in comment else None
            yield Frame(comment, [atom[0] for atom in atoms], positions, forces)


def largest_move(start: Positions, end: Positions) -> float:
    return float(np.linalg.norm(end - start, axis=1).max())


def aligned(moved: Positions, onto: Positions) -> Positions:
    """Kabsch's rotation, so that what is left of the difference is a change of shape."""
    centred = moved - moved.mean(axis=0)
    u, _, vt = np.linalg.svd(centred.T @ (onto - onto.mean(axis=0)))
    u[:, -1] *= np.sign(np.linalg.det(u @ vt))
    return centred @ u @ vt + onto.mean(axis=0)


def relax_mmff(frame: Frame) -> Positions | None:
    return relax_in_rdkit(frame, rdForceFieldHelpers.MMFFOptimizeMolecule)


def relax_uff(frame: Frame) -> Positions | None:
    return relax_in_rdkit(frame, rdForceFieldHelpers.UFFOptimizeMolecule)


def relax_in_rdkit(frame: Frame, optimize: Any) -> Positions | None:
    if frame.bonded is None:
        return None
    molecule = Chem.Mol(frame.bonded)
    converged = optimize(molecule, maxIters=2000) == 0
    return aligned(molecule.GetConformer().GetPositions(), frame.positions) if converged else None


def relax_open_babel_uff(frame: Frame, steps: int = 200) -> Positions | None:
    if frame.bonded is None:
        return None
    molecule = pybel.readstring("mol", Chem.MolToMolBlock(frame.bonded)).OBMol
    field = openbabel.OBForceField.FindForceField("uff")
    if not field.Setup(molecule):
        return None
    field.ConjugateGradients(steps)
    field.GetCoordinates(molecule)
    positions = np.array([(atom.GetX(), atom.GetY(), atom.GetZ()) for atom in openbabel.OBMolAtomIter(molecule)])
    return aligned(positions, frame.positions) if np.isfinite(positions).all() else None
