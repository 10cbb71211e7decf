"""Structures, the groups in which their energies are compared, and the split that a group belongs to."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from rdkit import Chem

Array: TypeAlias = NDArray[Any]
Random: TypeAlias = np.random.Generator
Item = TypeVar("Item")

# Covalent radii in A (Cordero et al. 2008), whose keys are the model's elements.
RADII = {
    1: 0.31, 5: 0.84, 6: 0.76, 7: 0.71, 8: 0.66, 9: 0.57, 14: 1.11, 15: 1.07, 16: 1.05, 17: 1.02, 35: 1.2, 53: 1.39,
}
RADIUS = np.array([RADII.get(number, 0.0) for number in range(54)])

# Water or ammonia cannot be held out: nothing else would teach them.
HEAVY_ATOMS_ALWAYS_TRAINED = 4


class Unusable(Exception):
    """This draw gave nothing worth a label, so another is made."""


@dataclass(frozen=True)
class Structure:
    numbers: Array
    positions: Array
    charge: int

    # Steps downhill on the teacher's forces that follow it, each labelled too, and the distances that they keep.
    steps: int = 0
    held: tuple[tuple[int, int], ...] = ()

    # A better energy in eV, comparable only within the group.
    reference: float = np.nan

    # With these, the reference is DFT at the teacher's own level, and takes its place.
    forces: Array | None = None

    # For molecules out of each other's reach: these are labelled one by one.
    parts: tuple["Structure", ...] = field(default=(), repr=False)

    def at(self, positions: Array, steps: int = 0) -> "Structure":
        return replace(self, positions=positions, steps=steps, reference=np.nan, forces=None)

    def distances(self) -> Array:
        return distances(self.positions)

    def stretches(self) -> Array:
        """Each distance over the sum of the covalent radii."""
        radii = RADIUS[self.numbers]
        ratios: Array = self.distances() / (radii[:, None] + radii[None, :])
        np.fill_diagonal(ratios, np.inf)
        return ratios

    def bonds(self) -> Array:
        return self.stretches() < 1.25


# Structures of the same atoms and charge.
Group = list[Structure]


def distances(positions: Array) -> Array:
    lengths: Array = np.linalg.norm(positions[:, None] - positions[None, :], axis=-1)
    return lengths


def unit(vector: Array) -> Array:
    direction: Array = vector / (np.linalg.norm(vector) + 1e-12)
    return direction


def pick(items: Sequence[Item], rng: Random) -> Item:
    if not len(items):
        raise Unusable
    return items[int(rng.integers(len(items)))]


def weighted(shares: dict[Item, float], rng: Random) -> Item:
    weights = np.array(list(shares.values()), dtype=float)
    return list(shares)[int(rng.choice(len(weights), p=weights / weights.sum()))]


def joined(*parts: Structure) -> Structure:
    numbers = np.concatenate([part.numbers for part in parts])
    return Structure(numbers, np.concatenate([part.positions for part in parts]), sum(part.charge for part in parts))


def skeletons(structure: Structure) -> dict[str, int]:
    """For each molecule in it, the graph of its heavy atoms as a SMILES, and their number."""
    heavy = np.flatnonzero(structure.numbers > 1)
    graph = Chem.RWMol()
    for atom in heavy:
        graph.AddAtom(Chem.Atom(int(structure.numbers[atom])))
    for first, second in np.argwhere(np.triu(structure.bonds()[np.ix_(heavy, heavy)])):
        graph.AddBond(int(first), int(second), Chem.BondType.SINGLE)
    molecules = Chem.GetMolFrags(graph, asMols=True, sanitizeFrags=False)
    return {Chem.MolToSmiles(molecule): molecule.GetNumAtoms() for molecule in molecules}


def split_of(heavy_atoms: dict[str, int]) -> str:
    """By the same hash as organic's labels. One held-out skeleton holds out its whole group."""
    hashes = {zlib.crc32(key.encode()) % 25 for key, count in heavy_atoms.items() if count > HEAVY_ATOMS_ALWAYS_TRAINED}
    return "Test" if 0 in hashes else "Validation" if 1 in hashes else "Train"
