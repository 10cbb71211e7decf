"""Groups of geometries of single molecules and ions."""

import formulas
import numpy as np
from formulas import Molecule, match, parsed
from rdkit.Chem import rdMolTransforms
from shapes import embedded, given_way, rotated, structure_of, turned
from sources import Sources
from springs import thermal, warm
from structures import Group, Random, Structure, Unusable, pick, weighted


def seed(sources: Sources, rng: Random, short: bool = False) -> Molecule:
    """A real fragment, as it is or varied a little."""
    molecule = parsed(pick(sources.short_smiles if short else sources.smiles, rng))
    if molecule.GetNumAtoms() > 45:
        raise Unusable
    if rng.random() < 0.35:
        molecule = formulas.varied(molecule, rng)
    return formulas.ionised(molecule, rng) if rng.random() < 0.12 else molecule


def any_molecule(sources: Sources, rng: Random) -> Molecule:
    kind = rng.random()
    if kind < 0.3:
        return formulas.small(rng)
    return formulas.hydrocarbon(rng) if kind < 0.38 else seed(sources, rng, short=kind < 0.6)


def near_minimum(molecule: Molecule, rng: Random, steps: int) -> Group:
    start = structure_of(embedded(molecule, rng))
    return [thermal(start, 20, rng, steps), warm(start, rng)]


def fragment(sources: Sources, rng: Random) -> Group:
    return near_minimum(seed(sources, rng), rng, 1)


def small(_: Sources, rng: Random) -> Group:
    """Force fields are poor here, so the teacher takes more steps."""
    group = near_minimum(formulas.small(rng), rng, 2)
    return [*group, warm(group[0], rng, 3000)]


def hydrocarbon(_: Sources, rng: Random) -> Group:
    return near_minimum(formulas.hydrocarbon(rng), rng, 1)


def qm9(sources: Sources, rng: Random) -> Group:
    minimum = pick(sources.qm9, rng)
    return [thermal(minimum, 5, rng), warm(minimum, rng)]


def rattled(sources: Sources, rng: Random) -> Group:
    start = structure_of(embedded(any_molecule(sources, rng), rng))
    return [start.at(start.positions + rng.normal(0, rng.uniform(0.04, 0.16), start.positions.shape), 1)]


def forms(sources: Sources, rng: Random) -> Group:
    """Tautomers, protomers and isomers of one formula."""
    first = any_molecule(sources, rng)
    first = formulas.ionised(first, rng) if rng.random() < 0.15 else first
    second = formulas.isomer(first, rng)
    return [structure_of(embedded(molecule, rng), 1) for molecule in (first, second)]


def torsion(sources: Sources, rng: Random) -> Group:
    """Points of a scan. One about a double bond has both isomers."""
    molecule = embedded(formulas.small(rng) if rng.random() < 0.2 else seed(sources, rng, rng.random() < 0.25), rng)
    bonds = {
        "*~[!D1;!$(*#*)]-!@[!D1;!$(*#*)]~*": 1.0,
        "[!#1]~[!D1;!$(*#*)]-!@[!D1;!$(*#*)]~[!#1]": 3,
        "*~[X3,X2;!$(*#*);!#8]-!@[X3,X2;!$(*#*)]~*": 5,
        "*-[!D1]=!@[!D1]-*": 2,
    }
    smarts = weighted(bonds, rng)
    atoms = match(molecule, smarts, rng)
    if "=" in smarts:
        angles = [0, 180, rng.uniform(15, 60) + pick([0, 105], rng)]
    else:
        angles = [0, *(rng.uniform(0, 90) + quarter + rng.normal(0, 20) for quarter in (0, 90, 180, 270))]
    points = [structure_of(turned(molecule, atoms, angle)) for angle in angles]
    return [thermal(point, 10, rng, steps=int(rng.random() < 0.25)) for point in points]


def rotor(sources: Sources, rng: Random) -> Group:
    """A methyl, amino or hydroxyl group of a small molecule, turned rigidly. Its weak forces drown in warm ones."""
    molecule = embedded(formulas.hydrocarbon(rng) if rng.random() < 0.25 else seed(sources, rng, short=True), rng)
    atoms = match(molecule, "*~[!D1;!$(*#*)]-!@[CX4H3,NH2,NH3,OH,SH]-[#1]", rng)
    angles = [0, rng.uniform(15, 45), 60, rng.uniform(90, 270)]
    return [structure_of(rotated(molecule, atoms, angle)) for angle in angles]


def twisted(sources: Sources, rng: Random) -> Group:
    """About the saddle of an amide or the like, which a scan of one torsion avoids by bending the nitrogen."""
    kind = weighted({"fragment": 2.0, "short": 2, "substituted": 1}, rng)
    molecule = seed(sources, rng, short=kind != "fragment")
    if kind == "substituted":
        molecule = formulas.with_substituent(molecule, pick(["C(N)=O", "C(=O)NC", "NC=O", "NC(C)=O"], rng), rng)
    smarts = weighted({"[O,S,N]=[#6]-!@[NX3+0](-*)-*": 3.0, "*=,:*-!@[NX3+0](-*)-*": 1}, rng)
    *bond, one, other = match(molecule, smarts, rng)
    first, second, molecule = (*bond, one), (*bond, other), embedded(molecule, rng)

    def near_saddle(side: int) -> Structure:
        bend = side * rng.uniform(10, 36)
        shape = given_way(rotated(molecule, first, rng.normal(90, 20)), {first: bend, second: -bend})
        return thermal(structure_of(shape), 10, rng, steps=2)

    return [structure_of(molecule, steps=1), near_saddle(1), near_saddle(-1)]


def flexible(sources: Sources, rng: Random) -> Group:
    """Conformers of a chain, sugar, peptide or fragment."""
    kind = weighted({"chain": 3.5, "peptide": 3, "sugar": 1.5, "fragment": 2.5}, rng)
    molecule = (
        formulas.chain(rng, int(rng.integers(2, 8))) if kind == "chain"
        else formulas.peptide(rng) if kind == "peptide"
        else formulas.sugar(rng) if kind == "sugar"
        else seed(sources, rng)
    )
    molecule = formulas.ionised(molecule, rng) if rng.random() < 0.1 else molecule
    conformers = [structure_of(embedded(molecule, rng)) for _ in range(4)]
    if np.ptp([conformer.distances().sum() for conformer in conformers]) < 0.1:
        raise Unusable
    return [thermal(conformer, 10, rng, steps=int(rng.random() < 0.4)) for conformer in conformers]


def conformers(sources: Sources, rng: Random) -> Group:
    """DFT minima of a drug-like molecule, with their DFT energies."""
    minima = pick(sources.drugs, rng)
    if len(minima) < 2 or rng.random() > (35 / len(minima[0].numbers)) ** 2:
        raise Unusable
    return [minima[index] for index in rng.permutation(len(minima))[:5]]


def drug(sources: Sources, rng: Random) -> Group:
    """A warm drug-like molecule, or a long ion, whose charge must stay at its end."""
    if rng.random() < 0.1:
        ion = formulas.ionised(formulas.chain(rng, int(rng.integers(8, 22))), rng)
        return [warm(structure_of(embedded(ion, rng)), rng, 400)]
    minima = pick(sources.drugs, rng)
    return [warm(pick(minima, rng), rng, 800) for _ in range(2)]


def stretched(sources: Sources, rng: Random) -> Group:
    """One bond squeezed or pulled, or one angle bent, far beyond what heat does."""
    molecule = embedded(formulas.small(rng) if rng.random() < 0.5 else seed(sources, rng, short=True), rng)
    shape = molecule.GetConformer()
    bend = rng.random() < 0.3
    atoms = match(molecule, "*~!@*~!@*" if bend else pick(["*~!@*", "[!#1]~!@[!#1]"], rng), rng)
    rest = structure_of(molecule)

    def strained(share: float) -> Structure:
        if bend:
            rdMolTransforms.SetAngleDeg(shape, *atoms, 65 + 115 * share)
        else:
            rdMolTransforms.SetBondLength(shape, *atoms, rest.distances()[atoms] * 0.74 * 2.3**share)
        return thermal(structure_of(molecule), 100, rng)

    return [strained((third + rng.random()) / 3) for third in range(3)]
