"""Groups of dimers and clusters. A dimer's group has its parts far apart too, so that binding is a difference."""

from dataclasses import replace
from functools import reduce

import formulas
import numpy as np
from formulas import Molecule, match, parsed
from molecules import seed
from rdkit import Chem
from scipy.spatial.transform import Rotation
from shapes import embedded, placed, relaxed, structure_of
from sources import KCAL_PER_EV, Sources
from springs import thermal, warm
from structures import Array, Group, Random, Structure, Unusable, joined, pick, unit, weighted

# In A. Two ions part by less, since the model follows Coulomb's law only so far.
FAR, FAR_FOR_IONS = 40.0, 5.0

COMMON = """
O O O O N N CO CN C CC C=C C#C CC=O CC(C)=O COC C=O C#N CC#N OC=O CC(=O)O NC=O CC(N)=O CNC=O CNC(C)=O NC(N)=O F Cl Br S
P CS CSC CF CCl CBr CI FC(F)(F)I FC(F)(F)Br ClC(Cl)Cl ClCl BrBr II FCl FBr ClI C#CI C#CBr FP FP(F)F ClP O=C=O CS(C)=O
CP(C)(C)=O c1ccccc1 c1ccccc1 c1ccncc1 c1cncnc1 c1cc[nH]c1 c1cnc[nH]1 c1ccoc1 c1ccsc1 Oc1ccccc1 Ic1ccccc1 Brc1ccccc1
Cc1ccccc1 O=c1cccc[nH]1 O=c1cc[nH]c(=O)[nH]1 Nc1ccncn1 CCC CCCC CC(C)C CCCCC CC(C)(C)C C1CCCC1 C1CCCCC1 CCCCCC [SiH4] B
""".split()
IONS = """
[F-] [F-] [Cl-] [Cl-] [Br-] [I-] [OH-] [OH-] [SH-] [C-]#N C[O-] C[S-] [O-]C=O CC(=O)[O-] O=[N+]([O-])[O-] [N-]=[N+]=[N-]
CS(=O)(=O)[O-] OP(=O)(O)[O-] COP(=O)([O-])[O-] [O-]S([O-])(=O)=O F[B-](F)(F)F [O-]c1ccccc1 [NH4+] [NH4+] [OH3+] [OH3+]
C[NH3+] C[NH2+]C C[N+](C)(C)C NC(N)=[NH2+] c1c[nH+]c[nH]1 Cn1cc[n+](C)c1 c1cc[nH+]cc1 C[OH2+] C[S+](C)C [PH4+]
""".split()

# Van der Waals radii in A (Bondi 1964; boron from Mantina et al. 2009).
CONTACT = {1: 1.2, 5: 1.92, 6: 1.7, 7: 1.55, 8: 1.52, 9: 1.47, 14: 2.1, 15: 1.8, 16: 1.8, 17: 1.75, 35: 1.85, 53: 1.98}
ACCEPTOR = "[#7&!X4&!+,#8&!+,#16&X1,#16&X2,#15&X3,F,Cl,Br,I,-&!#5]"

# A bond that points at an acceptor, and the range of their distance as a share of the radii's sum.
DONORS = {
    "[#7,#8,#16,F,Cl,Br]-[#1]": (0.6, 0.8),
    "*-[Cl,Br,I]": (0.7, 0.98),
    "*-[#15X3,#16X2,#14,#5]": (0.75, 1.0),
    "[#6]-[#1]": (0.8, 1.0),
}


def monomer(sources: Sources, rng: Random, ions: float) -> Molecule:
    if rng.random() < ions:
        return embedded(parsed(pick(IONS, rng)), rng)
    kind = rng.random()
    if kind < 0.6:
        return embedded(parsed(pick(COMMON, rng)), rng)
    return embedded(formulas.small(rng, 4) if kind < 0.75 else seed(sources, rng, short=True), rng)


def gaps(first: Structure, second: Structure) -> Array:
    """Each distance between the two over the sum of the van der Waals radii."""
    radii = [np.array([CONTACT[number] for number in part.numbers]) for part in (first, second)]
    lengths = np.linalg.norm(first.positions[:, None] - second.positions[None, :], axis=-1)
    ratios: Array = lengths / np.add.outer(*radii)
    return ratios


def spun(structure: Structure, rng: Random) -> Structure:
    return structure.at(Rotation.random(random_state=rng).apply(structure.positions - structure.positions.mean(axis=0)))


def touching(host: Structure, guest: Structure, rng: Random) -> Structure:
    """The guest, slid in from a random side. Some lie face to face."""
    guest, way = spun(guest, rng), unit(rng.normal(size=3))
    if min(len(host.numbers), len(guest.numbers)) > 5 and rng.random() < 0.45:
        way, normal = (np.linalg.svd(part.positions - part.positions.mean(axis=0))[2][2] for part in (host, guest))
        guest = guest.at(Rotation.align_vectors(way, normal)[0].apply(guest.positions))
    aim, closest = host.positions.mean(axis=0) + rng.normal(0, 0.7, 3), rng.uniform(0.85, 1.08)
    for distance in np.arange(12, 0, -0.1):
        moved = guest.at(guest.positions + aim + distance * way)
        if gaps(host, moved).min() < closest:
            return moved
    raise Unusable


def bound(host: Molecule, guest: Molecule, donor: str, rng: Random) -> tuple[Structure, tuple[int, int, int]]:
    """The guest with an acceptor in line with a bond of the host; and the bond's atoms and the acceptor."""
    (root, tip), (acceptor,) = match(host, donor, rng), match(guest, ACCEPTOR, rng)
    fixed, free = structure_of(host), structure_of(guest)
    way = unit(unit(fixed.positions[tip] - fixed.positions[root]) + rng.normal(0, 0.15, 3))
    share = rng.uniform(*DONORS[donor]) - 0.06 * bool(fixed.charge or free.charge)
    site = fixed.positions[tip] + way * share * (CONTACT[fixed.numbers[tip]] + CONTACT[free.numbers[acceptor]])

    def clearance(candidate: Structure) -> float:
        return float(np.delete(gaps(fixed, candidate), acceptor, axis=1).min(initial=2))

    turns = (spun(free, rng) for _ in range(8))
    best = max((turn.at(turn.positions - turn.positions[acceptor] + site) for turn in turns), key=clearance)
    if clearance(best) < 0.7:
        raise Unusable
    return best, (root, tip, len(fixed.numbers) + acceptor)


def together(host: Molecule, guest: Molecule, moved: Structure) -> Molecule:
    both = Chem.CombineMols(host, placed(guest, moved.positions))
    Chem.SanitizeMol(both, catchErrors=True)
    return formulas.closed_shell(both)


def docked(host: Molecule, guest: Molecule, rng: Random) -> Molecule:
    donor = weighted(dict(zip([*DONORS, ""], [4.0, 2, 1.2, 0.5, 3.5])), rng)
    moved = bound(host, guest, donor, rng)[0] if donor else touching(structure_of(host), structure_of(guest), rng)
    both = together(host, guest, moved)

    # The force field knows hydrogen bonds and stacking, but would undo a halogen bond.
    return relaxed(both, 150) if donor in ("", *list(DONORS)[:1]) and rng.random() < 0.65 else both


def parted(dimer: Structure, first_atoms: int, first_charge: int, distance: float | None) -> Structure:
    """With its second part moved outwards by the distance, or else out of reach."""
    first = Structure(dimer.numbers[:first_atoms], dimer.positions[:first_atoms], first_charge)
    second = Structure(dimer.numbers[first_atoms:], dimer.positions[first_atoms:], dimer.charge - first_charge)
    nearness = gaps(first, second) ** -12
    way = unit((nearness[..., None] * (second.positions[None, :] - first.positions[:, None])).sum(axis=(0, 1)))
    out_of_reach = FAR_FOR_IONS if first.charge and second.charge else FAR
    second = second.at(second.positions + (out_of_reach if distance is None else distance) * way)
    return replace(joined(first, second), parts=(first, second) if distance is None else ())


def dimer(sources: Sources, rng: Random) -> Group:
    host = monomer(sources, rng, ions=0.1)
    guest = host if rng.random() < 0.1 else monomer(sources, rng, ions=0.2)
    contact = thermal(structure_of(docked(host, guest, rng)), rng.uniform(5, 80), rng)
    first = host.GetNumAtoms(), Chem.GetFormalCharge(host)

    # Some way out the teacher already spreads an ion's charge over both parts.
    neutral = contact.charge == 0 and first[1] == 0
    moves = [rng.uniform(-0.35, 0.3), rng.uniform(0.3, 1.2) * (pick([1, 1, 2.5], rng) if neutral else 0.8), None]
    return [replace(contact, steps=int(rng.random() < 0.3)), *(parted(contact, *first, move) for move in moves)]


def sapt(sources: Sources, index: int) -> Group:
    """A dimer of SAPT10K, with its interaction energy."""
    contact, info = sources.dimers[index]
    apart = parted(contact, int(info["first_atoms"]), int(info["first_charge"]), None)
    if sources.is_a_test_geometry(contact) or all(part.charge for part in apart.parts):
        raise Unusable
    return [replace(contact, reference=info["Interaction"] / KCAL_PER_EV), replace(apart, reference=0)]


def cluster(sources: Sources, rng: Random) -> Group:
    """Two arrangements of a molecule or ion with several of a solvent."""
    solvent = embedded(parsed(pick(["O"] * 7 + ["N", "F", "CO"], rng)), rng)
    centre = solvent if rng.random() < 0.25 else monomer(sources, rng, ions=0.55)
    count = int(rng.integers(2, 8))

    def with_one_more(host: Molecule, _: int) -> Molecule:
        return together(host, solvent, touching(structure_of(host), structure_of(solvent), rng))

    arrangements = (structure_of(relaxed(reduce(with_one_more, range(count), centre), 300)) for _ in range(2))
    return [thermal(arrangement, rng.uniform(10, 300), rng, steps=1) for arrangement in arrangements]


def solvated(sources: Sources, rng: Random) -> Group:
    start = pick(sources.clusters, rng)
    if rng.random() > 40 / len(start.numbers):
        raise Unusable
    return [replace(warm(start, rng, 300), steps=1)]
