"""Bond orders and charges of a closed-shell, neutral molecule of H, C, N, O and F, from its geometry.

Open Babel's own perception leaves one QM9 molecule in fifteen with unpaired electrons.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
from rdkit import Chem

VALENCES = {"H": 1, "C": 4, "N": 3, "O": 2, "F": 1}
RADII = {"H": 0.31, "C": 0.76, "N": 0.71, "O": 0.66, "F": 0.57}

# Over the sum of the radii. The shorter limit serves cages, whose bridgeheads are close without a bond.
LONGEST_BONDS = 1.2, 1.12
BOND_TYPES = [Chem.BondType.SINGLE, Chem.BondType.DOUBLE, Chem.BondType.TRIPLE]

Bond = tuple[int, int]


def extra_orders(bonds: list[Bond], room: list[int]) -> list[Bond] | None:
    """Bonds, some of them twice, that use up every atom's open valence. Earlier bonds are preferred."""
    if not any(room):
        return []
    atom = next(i for i, left in enumerate(room) if left)
    for bond in bonds:
        if atom in bond and all(room[end] > 0 for end in bond):
            rest = extra_orders(bonds, [left - (i in bond) for i, left in enumerate(room)])
            if rest is not None:
                return [bond, *rest]
    return None


def charge_patterns(elements: list[str]) -> Iterator[dict[int, int]]:
    """No charges first, then one and two pairs of a positive nitrogen and a negative oxygen or nitrogen."""
    nitrogens, oxygens = ([i for i, element in enumerate(elements) if element == wanted] for wanted in "NO")
    for pairs in range(3):
        for positive in combinations(nitrogens, pairs):
            for negative in combinations([i for i in oxygens + nitrogens if i not in positive], pairs):
                yield dict.fromkeys(positive, 1) | dict.fromkeys(negative, -1)


def perceive(elements: list[str], positions: Any) -> Any:
    """An RDKit molecule with its stereochemistry, or None where no Lewis structure fits."""
    attempts = (perceive_within(elements, positions, longest) for longest in LONGEST_BONDS)
    return next((molecule for molecule in attempts if molecule is not None), None)


def perceive_within(elements: list[str], positions: Any, longest: float) -> Any:
    radii = np.array([RADII[element] for element in elements])
    contacts = np.linalg.norm(positions[:, None] - positions, axis=2) / (radii[:, None] + radii)
    close = np.argwhere(np.triu(contacts < longest, 1))
    bonds = sorted(((int(i), int(j)) for i, j in close), key=lambda bond: float(contacts[bond]))
    neighbours = np.bincount(close.ravel(), minlength=len(elements))
    for charges in charge_patterns(elements):
        room = [VALENCES[element] + charges.get(i, 0) - int(neighbours[i]) for i, element in enumerate(elements)]
        extra = extra_orders(bonds, room) if min(room) >= 0 else None
        if extra is not None and all(extra.count(bond) < len(BOND_TYPES) for bond in extra):
            return build(elements, positions, charges, {bond: BOND_TYPES[extra.count(bond)] for bond in bonds})
    return None


def build(elements: list[str], positions: Any, charges: dict[int, int], bonds: dict[Bond, Any]) -> Any:
    molecule, conformer = Chem.RWMol(), Chem.Conformer(len(elements))
    for i, element in enumerate(elements):
        atom = Chem.Atom(element)
        atom.SetFormalCharge(charges.get(i, 0))
        molecule.AddAtom(atom)
        conformer.SetAtomPosition(i, positions[i].tolist())
    for (i, j), kind in bonds.items():
        molecule.AddBond(i, j, kind)
    molecule.AddConformer(conformer)
    Chem.SanitizeMol(molecule)
    Chem.AssignStereochemistryFrom3D(molecule)
    return molecule.GetMol()
