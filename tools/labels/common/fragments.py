"""Small molecules with the chemistry of drug-like ones, and a split that keeps their isomers together."""

import gzip
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from geometries import RADII, Positions
from rdkit import Chem
from rdkit.Chem import rdDistGeom, rdForceFieldHelpers

ROTATABLE = Chem.MolFromSmarts("[!D1&!$(*#*)]-&!@[!D1&!$(*#*)]")

# The simplest molecules, which everyone tries first and data sets lack.
SIMPLE = """O N C F Cl S CO CN CF CCl CS C=O C=C C#C C#N N#N O=C=O CC CCO CC=O CC(C)=O CC(=O)O OC=O NC=O CC#N COC
CSC CSSC CS(C)=O CS(C)(=O)=O ClCCl ClC(Cl)Cl FC(F)F FC(F)(F)F C=CCl C[N+](=O)[O-] NN OO NO S=C=S C=S NC(N)=O NC(N)=S
c1ccccc1 c1ccncc1 c1ccoc1 c1ccsc1 c1cc[nH]c1 Clc1ccccc1 CC(=O)Cl CS(N)(=O)=O CS(=O)(=O)O FCCl CN=C=S""".split()


def bonded(elements: list[str], positions: Positions) -> Any:
    """The pairs of atoms that the module takes for bonds."""
    radii = np.array([RADII[Chem.GetPeriodicTable().GetAtomicNumber(element)] for element in elements])
    contacts = np.linalg.norm(positions[:, None] - positions, axis=2) / (radii[:, None] + radii)
    return np.argwhere(np.triu(contacts < 1.2, 1))


def skeleton(elements: list[str], positions: Positions) -> str:
    """Which heavy atoms are bonded. Stereoisomers, tautomers and ions of one molecule have the same."""
    heavy = [i for i, element in enumerate(elements) if element != "H"]
    graph = Chem.RWMol()
    for i in heavy:
        graph.AddAtom(Chem.Atom(elements[i]))
    for first, second in bonded([elements[i] for i in heavy], positions[heavy]):
        graph.AddBond(int(first), int(second), Chem.BondType.SINGLE)
    return str(Chem.MolToSmiles(graph))


def split_of(key: str) -> str:
    return {0: "Test", 1: "Validation"}.get(zlib.crc32(key.encode()) % 25, "Train")


def atoms_of(molecule: Any) -> tuple[list[str], Positions]:
    return [atom.GetSymbol() for atom in molecule.GetAtoms()], molecule.GetConformer().GetPositions()


def read_sdf(path: Path) -> Iterator[Any]:
    with gzip.open(path) as file:
        yield from (molecule for molecule in Chem.ForwardSDMolSupplier(file, removeHs=False) if molecule is not None)


def fragments(molecule: Any, rng: Any) -> Iterator[str]:
    """The SMILES of what is left when some single bonds are cut, and their ends get a hydrogen."""
    heavy = Chem.RemoveHs(molecule)
    Chem.RemoveStereochemistry(heavy)
    cuts = [heavy.GetBondBetweenAtoms(*ends).GetIdx() for ends in heavy.GetSubstructMatches(ROTATABLE)]
    cuts = [bond for bond in cuts if rng.random() < 0.5]
    if cuts:
        pieces = Chem.FragmentOnBonds(heavy, cuts, dummyLabels=[(0, 0)] * len(cuts))
        for piece in Chem.MolToSmiles(pieces).replace("*", "[H]").split("."):
            if (capped := Chem.MolFromSmiles(piece)) is not None:
                yield Chem.MolToSmiles(capped)


def embedded(smiles: str, seed: int = 0) -> Any:
    """With hydrogens, at an MMFF minimum. None if there is none."""
    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    found = rdDistGeom.EmbedMolecule(molecule, randomSeed=seed + 1) == 0
    return molecule if found and rdForceFieldHelpers.MMFFOptimizeMolecule(molecule, maxIters=2000) == 0 else None
