"""From a structural formula to geometries, by distance geometry and a force field."""

from typing import Any

import numpy as np
from formulas import Molecule
from rdkit import Chem
from rdkit.Chem import rdDistGeom, rdForceFieldHelpers as fields, rdMolTransforms
from structures import Array, Random, Structure, Unusable


def structure_of(molecule: Molecule, steps: int = 0) -> Structure:
    numbers = np.array([atom.GetAtomicNum() for atom in molecule.GetAtoms()])
    return Structure(numbers, molecule.GetConformer().GetPositions(), Chem.GetFormalCharge(molecule), steps)


def placed(molecule: Molecule, positions: Array) -> Molecule:
    copy, conformer = Chem.Mol(molecule), Chem.Conformer(len(positions))
    conformer.SetPositions(np.ascontiguousarray(positions, dtype=float))
    copy.RemoveAllConformers()
    copy.AddConformer(conformer, assignId=True)
    return copy


def force_field(molecule: Molecule) -> Any:
    """MMFF94, or else UFF, or None. Typing changes a molecule's aromaticity, so it is given a copy."""
    copy = Chem.Mol(molecule)
    types = fields.MMFFGetMoleculeProperties(copy)
    if types is not None:
        return fields.MMFFGetMoleculeForceField(molecule, types, ignoreInterfragInteractions=False)
    if fields.UFFHasAllMoleculeParams(molecule):
        return fields.UFFGetMoleculeForceField(molecule, ignoreInterfragInteractions=False)
    return None


def relaxed(molecule: Molecule, iterations: int = 200) -> Molecule:
    field = force_field(molecule)
    if field is not None and molecule.GetNumAtoms() > 1:
        field.Minimize(maxIts=iterations, forceTol=1e-2)
    return molecule


def embedded(molecule: Molecule, rng: Random, iterations: int = 200) -> Molecule:
    """A random conformer, near a minimum of the force field."""
    copy, options = Chem.Mol(molecule), rdDistGeom.ETKDGv3()
    options.randomSeed, options.maxIterations = int(rng.integers(2**31)), 3

    # The torsions of crystals would leave out the conformers with inner hydrogen bonds.
    options.useExpTorsionAnglePrefs = bool(rng.random() < 0.4)
    options.useRandomCoords = bool(rng.random() < 0.3)
    if rdDistGeom.EmbedMolecule(copy, options) < 0:
        raise Unusable
    return relaxed(copy, iterations)


def rotated(molecule: Molecule, torsion: tuple[int, ...], degrees: float) -> Molecule:
    """With one side of the torsion's bond turned as a whole."""
    copy = Chem.Mol(molecule)
    angle = rdMolTransforms.GetDihedralDeg(copy.GetConformer(), *torsion) + degrees
    if not np.isfinite(angle):
        raise Unusable
    rdMolTransforms.SetDihedralDeg(copy.GetConformer(), *torsion, angle)
    return copy


def given_way(molecule: Molecule, changes: dict[tuple[int, ...], float]) -> Molecule:
    """Relaxed a little, with each torsion held after its change in degrees."""
    field = force_field(molecule)
    if field is not None:
        for torsion, change in changes.items():
            angle = (rdMolTransforms.GetDihedralDeg(molecule.GetConformer(), *torsion) + change + 180) % 360 - 180
            field.UFFAddTorsionConstraint(*torsion, False, max(angle - 0.5, -180), min(angle + 0.5, 180), 0.5)
        field.Initialize()
        field.Minimize(maxIts=40)
    return molecule


def turned(molecule: Molecule, torsion: tuple[int, ...], degrees: float) -> Molecule:
    return given_way(rotated(molecule, torsion, degrees), {torsion: 0})


def pulled(molecule: Molecule, lengths: dict[tuple[int, int], float]) -> Molecule:
    """At the force field's minimum with some distances held."""
    field = force_field(molecule)
    if field is None:
        raise Unusable
    for (first, second), length in lengths.items():
        field.AddDistanceConstraint(first, second, length - 0.05, length + 0.05, 200)
    field.Initialize()
    field.Minimize(maxIts=300, forceTol=1e-2)
    reached = structure_of(molecule).distances()
    if any(not abs(reached[pair] - length) < 0.5 for pair, length in lengths.items()):
        raise Unusable
    return molecule
