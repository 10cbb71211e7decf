"""Groups of geometries on the way through a reaction."""

from dataclasses import replace
from functools import reduce

import formulas
import numpy as np
from complexes import DONORS, IONS, bound, monomer, together, touching
from formulas import Molecule, match, parsed
from molecules import seed
from scipy.optimize import minimize
from shapes import embedded, pulled, structure_of
from sources import Sources
from springs import thermal
from structures import RADIUS, Array, Group, Random, Structure, Unusable, distances, joined, pick, unit, weighted

POLAR_H = "[#1]-[#7,#8,F]"

# Cycles for formulas.around, with their shares. Each further part comes from a partner molecule.
CYCLES = {
    "*=*-*=*.[#6,#7]=,#[#6,#7,#8]": 3.0,
    "*=*-*=*-*=*": 1,
    "*=*-*=*": 1,
    "*=*-*-*-*=*": 1.5,
    "[#1]-*-*=*-*=*": 1.5,
    "[#1]-*-*=*": 1.5,
    "[#1]-*-*=*.*=*": 0.7,
    "*=,#*.[#1]-[#1,#5,#7,#8,#14,#16,F,Cl,Br]": 1.5,
    "[#6,#5,#14,#15,#16]-[#8,F,Cl,Br].[#1]-[#7,#8]": 0.7,
    f"[#1]-*-*=[#7,#8,#16].{POLAR_H}": 2,
    f"{POLAR_H}.{POLAR_H}": 0.3,
    f"{POLAR_H}.{POLAR_H}.{POLAR_H}": 0.6,
    f"{POLAR_H}.{POLAR_H}.{POLAR_H}.{POLAR_H}": 0.5,
}
PARTNERS = "O O O O N N F F CO Cl Br S [H][H] B [SiH4] C=C C=C C#C C=O C=N C=CC=O C=CC#N O=C1C=CC(=O)O1 N=N".split()
POLYENES = "C=CC=C C1=CCC=C1 C1=COC=C1 C=CC=CC=C C=CCCC=C C=CCOC=C CC=CC=C C=CC=O C=CC=N C1=CCCC=C1 CC=CC=O".split()


def with_part(smarts: str, draws: list[Molecule]) -> Molecule:
    for molecule in draws:
        if formulas.has(formulas.editable(molecule), smarts):
            return molecule
    raise Unusable


def fitted(start: Array, targets: Array, weights: Array) -> Array:
    """The positions whose distances come nearest to the targets."""
    def misfit(flat: Array) -> tuple[float, Array]:
        positions = flat.reshape(-1, 3)
        lengths = distances(positions) + np.eye(len(positions))
        pulls = weights * (lengths - targets)
        slope = 4 * ((pulls / lengths)[..., None] * (positions[:, None] - positions[None, :])).sum(axis=1)
        return float((pulls * (lengths - targets)).sum()), slope.ravel()

    best: Array = minimize(misfit, start.ravel(), jac=True, method="L-BFGS-B", options={"maxiter": 40}).x
    return best.reshape(-1, 3)


def between(reactant: Structure, product: Structure, progress: float, rng: Random) -> Structure:
    """Distances are interpolated, but a changing bond has the length of its order by Pauling's rule."""
    targets = (1 - progress) * reactant.distances() + progress * product.distances()
    weights = 1 / (targets + np.eye(len(targets))) ** 4
    changing = np.argwhere(np.triu(reactant.bonds() != product.bonds()))
    looseness = rng.uniform(0.5, 1.0)
    for i, j in changing:
        end, order = (product, progress) if product.bonds()[i, j] else (reactant, 1 - progress)
        softness = 0.37 if 1 in reactant.numbers[[i, j]] else looseness
        targets[i, j] = targets[j, i] = end.distances()[i, j] - softness * np.log(order)
        weights[i, j] = weights[j, i] = 2
    np.fill_diagonal(weights, 0)
    positions = fitted((1 - progress) * reactant.positions + progress * product.positions, targets, weights)
    return replace(reactant, positions=positions, held=tuple((int(i), int(j)) for i, j in changing))


def reaction(sources: Sources, rng: Random) -> Group:
    """Both ends of a concerted reaction, and geometries near its barrier."""
    parts = weighted(CYCLES, rng).split(".")
    partners = [parsed(pick(PARTNERS, rng)) for _ in range(12)]
    polyene = parsed(pick(POLYENES, rng))
    firsts = [formulas.varied(polyene, rng) if rng.random() < 0.6 else polyene, formulas.small(rng)]
    firsts = [seed(sources, rng, True), *firsts] if rng.random() < 0.5 else firsts
    molecules = [with_part(parts[0], partners if parts[0] == POLAR_H else firsts)]
    molecules += [with_part(part, partners) for part in parts[1:]]
    molecules = [embedded(molecule, rng) for molecule in molecules]

    cycle: tuple[int, ...] = ()
    for index, (part, molecule) in enumerate(zip(parts, molecules)):
        before = sum(earlier.GetNumAtoms() for earlier in molecules[:index])
        cycle += tuple(before + atom for atom in match(formulas.editable(molecule), part, rng))
    start = reduce(lambda a, b: together(a, b, touching(structure_of(a), structure_of(b), rng)), molecules)
    edited = formulas.editable(start)
    formulas.around(edited, cycle)

    def approach(molecule: Molecule) -> dict[tuple[int, int], float]:
        radii = RADIUS[structure_of(molecule).numbers]
        pairs = [pair for pair in zip(cycle, cycle[1:] + cycle[:1]) if not molecule.GetBondBetweenAtoms(*pair)]
        return {(i, j): radii[i] + radii[j] + (1.0 if min(radii[[i, j]]) < 0.4 else 1.4) for i, j in pairs}

    reactant = pulled(start, approach(start))
    edited.GetConformer().SetPositions(reactant.GetConformer().GetPositions())
    product = formulas.finished(edited)
    ends = structure_of(reactant), structure_of(pulled(product, approach(product)))
    barrier = replace(between(*ends, rng.normal(0.5, 0.05), rng), steps=2)
    return [*ends, barrier, between(*ends, pick([0.25, 0.75], rng) + rng.uniform(-0.1, 0.1), rng)]


def proton(sources: Sources, rng: Random) -> Group:
    """A proton at three places in a short hydrogen bond."""
    host, guest = monomer(sources, rng, ions=0.35), monomer(sources, rng, ions=0.5)
    moved, (donor, hydrogen, acceptor) = bound(host, guest, list(DONORS)[0], rng)
    both = joined(structure_of(host), moved)
    if abs(both.charge) > 1 or (not moved.charge and not both.charge and rng.random() < 0.7):
        raise Unusable
    way = unit(both.positions[acceptor] - both.positions[donor])
    bonds = RADIUS[both.numbers[[donor, acceptor]]] + RADIUS[1]
    slack = rng.uniform(0.35, 0.75)
    both.positions[host.GetNumAtoms():] += way * (bonds.sum() + slack - both.distances()[donor, acceptor])

    def shared(share: float) -> Structure:
        positions = both.positions.copy()
        positions[hydrogen] = positions[donor] + way * (bonds[0] + share * slack)
        return thermal(both.at(positions), 30, rng, steps=int(rng.random() < 0.4))

    return [shared(rng.normal(share, 0.1)) for share in (0.1, 0.5, 0.9)]


def inversion(sources: Sources, rng: Random) -> Group:
    """A pyramidal atom flattened, or a tetrahedral one turned inside out by a nucleophile."""
    substitution = rng.random() < 0.5
    molecule = embedded(formulas.small(rng, 4) if substitution or rng.random() < 0.5 else seed(sources, rng, True), rng)
    rest = structure_of(molecule)
    if substitution:
        centre, leaving = match(molecule, "[#6,#14;X4;+0;H2,H3]-[F,Cl,Br,I,$([#8][#1])]", rng)
    else:
        centre, leaving = match(molecule, "[#7,#15,#16,#8,#6-;X3;^3]", rng)[0], -1
    legs = [atom for atom in np.flatnonzero(rest.bonds()[centre]) if atom != leaving]
    if len(legs) != 3:
        raise Unusable
    height = rest.positions[centre] - rest.positions[legs].mean(axis=0)
    nucleophile = structure_of(embedded(parsed(pick([ion for ion in IONS[:10] if "-]" in ion], rng)), rng))
    loosening = rng.uniform(0.55, 0.8)

    def flattened(progress: float) -> Structure:
        positions = rest.positions.copy()
        positions[centre] -= 2 * progress * height
        for leg in legs:
            length = rest.distances()[centre, leg]
            positions[leg] = positions[centre] + length * unit(positions[leg] - positions[centre])
        if not substitution:
            return thermal(rest.at(positions), 10, rng, steps=1)
        axis = unit(rest.positions[leaving] - rest.positions[centre])
        group = [leaving, *(atom for atom in np.flatnonzero(rest.bonds()[leaving]) if atom != centre)]
        positions[group] += -2 * progress * height - axis * loosening * np.log(1 - progress)
        reach = RADIUS[[rest.numbers[centre], nucleophile.numbers[0]]].sum() - loosening * np.log(progress)
        attacking = nucleophile.at(nucleophile.positions - nucleophile.positions[0] + positions[centre] - reach * axis)
        whole = replace(joined(rest.at(positions), attacking), held=((centre, leaving), (centre, len(positions))))
        return thermal(whole, 10, rng, steps=1)

    return [flattened(rng.uniform(0.05, 0.25)), flattened(rng.normal(0.5, 0.04))]
