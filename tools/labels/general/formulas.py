"""Structural formulas: random ones, and variations of given ones. All have explicit hydrogens."""

from typing import Any

from rdkit import Chem
from structures import RADII, Random, Unusable, pick, weighted

Molecule = Any

ORDERS = {1: Chem.BondType.SINGLE, 2: Chem.BondType.DOUBLE, 3: Chem.BondType.TRIPLE}

# (atomic number, valence): how often a random formula has it.
ANY_ATOM = {
    (6, 4): 32.0, (7, 3): 13, (8, 2): 15, (9, 1): 6, (17, 1): 5, (35, 1): 3, (53, 1): 2.5, (5, 3): 4.5, (14, 4): 4.5,
    (15, 3): 3.5, (15, 5): 2, (16, 2): 5, (16, 4): 1, (16, 6): 1.5,
}

# What the rules of valence do not give.
SPECIAL = """
[H][H] [H][H] [C-]#[O+] [C-]#[S+] N#N [O-][O+]=O O=S=O O=S(=O)=O O=C=O [N-]=[N+]=O [N-]=[N+]=N [N-]=[N+]=[N-]
C=[N+]=[N-] C#[N+][O-] C#[N+][NH-] C#[N+][CH2-] C=[NH+][O-] C=[NH+][NH-] C=[NH+][CH2-] [C-]#[NH+] C[N+]#[C-] [C-]#N
O=[N+]([O-])O O=[N+]([O-])[O-] O=N[O-] O=[N+]=O N#[O+] [O-]C([O-])=O [O-]S([O-])(=O)=O OP(=O)([O-])[O-] [O-]S([O-])=O
[O-][Cl+3]([O-])([O-])O [O-][Cl+3]([O-])([O-])[O-] [O-][Cl+2]([O-])O [O-][I+2]([O-])O F[B-](F)(F)F [BH4-]
F[P-](F)(F)(F)(F)F FS(F)(F)(F)(F)F FS(F)(F)F FP(F)(F)(F)F ClP(Cl)(Cl)(Cl)Cl F[Si-](F)(F)(F)F [BH3-][NH3+] [BH3-][PH3+]
F[B-](F)(F)[NH3+] Cl[B-](Cl)(Cl)[PH3+] C[N+](C)(C)[BH3-] C[O+](C)[B-](F)(F)F [BH3-]C#[O+] B1NBNBN1 B1OBOBO1 P12P3P1P23
S1SSSSSSS1 S1SSSSS1 C12C3C1C23 C12C3C4C1C5C2C3C45 C1C2CC12 C12C3C1C1C2C31 C1C23CC12C3 C1=CC=C1 C[S+](C)[CH2-]
C[N+](C)(C)[CH2-] C=P(C)(C)C C[N+](C)(C)[O-] [NH3+][O-] [NH3+][NH3+] [NH3+]CC[NH3+] [CH3+] C[CH2+] C[C+](C)C C=C[CH2+]
[CH3-] [SiH3+] [SiH3-] C#[O+] CC#[O+] c1ccc[cH+]cc1 c1cc[cH-]c1 C1=C[CH+]1 [F-] [Cl-] [Br-] [I-] [OH-] [SH-] [NH2-]
[OH3+] [NH4+] [FH2+] [ClH2+] N#[NH+] I[I-]I O=Ic1ccccc1 CI(F)F CI(Cl)Cl
""".split()

SUBSTITUENTS = """
C C CC C=C C#C C#N O OC N NC N(C)C C=O C(C)=O C(=O)O C(=O)OC C(N)=O NC=O NC(C)=O F F Cl Cl Br Br I I I C(F)(F)F
C(Cl)(Cl)Cl S SC SSC S(C)=O S(C)(=O)=O S(N)(=O)=O S(=O)(=O)Cl S(=O)(=O)F S(=O)(=O)O S(=O)(=O)[O-] OS(=O)(=O)O
S(F)(F)(F)(F)F P P(C)C P(=O)(O)O P(=O)(C)C OP(=O)(O)O OP(=O)([O-])[O-] OP(=O)([O-])OC P(=S)(OC)OC PCl [P+](C)(C)C B
B(O)O B(C)C B(F)F B1OCCO1 [B-](F)(F)F [SiH3] [Si](C)(C)C O[Si](C)(C)C [Si](Cl)(Cl)Cl [Si](F)(F)F [Si](O)(O)O
[N+](=O)[O-] O[N+](=O)[O-] N=O N=[N+]=[N-] N=NC N=C=O N=C=S [N+]#[C-] OO NO NN C=NO C=S [N+](C)(C)C [S+](C)C
NC(N)=[NH2+] C(=O)[O-] [NH3+] C(=O)Cl c1ccccc1 C1CC1
""".split()

SIDE_CHAINS = """
[H] [H] C C C(C)C CC(C)C C(C)CC CO C(C)O CS CCSC CC(N)=O CCC(N)=O CC(=O)O CCC(=O)O CCCCN Cc9ccccc9 Cc9ccccc9
Cc9ccc(O)cc9 Cc9cnc[nH]9 Cc9c[nH]cn9 Cc9c[nH]c8ccccc98 CCCNC(N)=N CC(=O)[O-] CCCC[NH3+] CC
""".split()

NUCLEOBASES = "n8ccc(=O)[nH]c8=O n8ccc(N)nc8=O n8cc(C)c(=O)[nH]c8=O n8cnc9c(N)ncnc98 n8cnc9c8nc(N)[nH]c9=O".split()
RINGS = """
c1ccccc1 c1ccc2ccccc2c1 c1ccc2cc3ccccc3cc2c1 c1ccc2c(c1)ccc1ccccc12 c1cc2ccc3cccc4ccc(c1)c2c34 c1ccc2cccc-2cc1
C1=Cc2cccc3cccc1c23 c1ccc2c(c1)-c1cccc3cccc-2c13 c1ccc(-c2ccccc2)cc1 C1C2CC3CC1CC(C2)C3 C1CC2CCC1C2 C1CC2CCC1CC2
C1=CC2C=CC1C2 C1CCC2CCCCC2C1 C1CCCCCCC1 C1=CC=CC=CC=C1 c1cc2cc(c1)CCc1cccc(c1)CC2 C1=Cc2ccc3C=Cc4ccc1c2c34
C1CCCCCCCCCCC1
""".split()


def parsed(smiles: str) -> Molecule:
    molecule = Chem.MolFromSmiles(smiles, sanitize=False)
    if molecule is None:
        raise Unusable

    # Hypervalent iodine and phosphorus pass without the check of valences.
    molecule.UpdatePropertyCache(strict=False)
    Chem.SanitizeMol(molecule, Chem.SANITIZE_ALL ^ Chem.SANITIZE_PROPERTIES, catchErrors=True)
    Chem.AssignStereochemistry(molecule, cleanIt=True)
    return closed_shell(Chem.AddHs(molecule))


def closed_shell(molecule: Molecule) -> Molecule:
    numbers, charge = [atom.GetAtomicNum() for atom in molecule.GetAtoms()], Chem.GetFormalCharge(molecule)
    if (sum(numbers) - charge) % 2 or abs(charge) > 2 or not set(numbers) <= set(RADII):
        raise Unusable
    return molecule


def editable(molecule: Molecule) -> Molecule:
    """With whole bond orders, and hydrogens that stay as they are."""
    copy = Chem.RWMol(molecule)
    Chem.Kekulize(copy, clearAromaticFlags=True)
    Chem.RemoveStereochemistry(copy)
    for atom in copy.GetAtoms():
        atom.SetNoImplicit(True)
    return copy


def finished(edited: Molecule) -> Molecule:
    molecule = edited.GetMol()
    if Chem.SanitizeMol(molecule, catchErrors=True) or any(a.GetNumRadicalElectrons() for a in molecule.GetAtoms()):
        raise Unusable
    return closed_shell(molecule)


def change_order(molecule: Molecule, first: int, second: int, change: int) -> None:
    bond = molecule.GetBondBetweenAtoms(first, second)
    order = (int(bond.GetBondTypeAsDouble()) if bond else 0) + change
    if not 0 <= order <= 3:
        raise Unusable
    molecule.RemoveBond(first, second)
    if order:
        molecule.AddBond(first, second, ORDERS[order])


def has(molecule: Molecule, smarts: str) -> bool:
    return bool(molecule.HasSubstructMatch(Chem.MolFromSmarts(smarts)))


def match(molecule: Molecule, smarts: str, rng: Random) -> tuple[int, ...]:
    return tuple(pick(molecule.GetSubstructMatches(Chem.MolFromSmarts(smarts), uniquify=False), rng))


def random_formula(atoms: list[tuple[int, int]], extra_bonds: int, rng: Random) -> Molecule:
    """A random tree of (atomic number, valence), with some more bonds, which are multiple or close rings."""
    molecule, free = Chem.RWMol(), []
    for index, (number, valence) in enumerate(sorted(atoms, key=lambda atom: atom[1] == 1)):
        molecule.AddAtom(Chem.Atom(number))
        free.append(valence)
        if index:
            parent = pick([atom for atom in range(index) if free[atom]], rng)
            change_order(molecule, parent, index, 1)
            free[parent], free[index] = free[parent] - 1, free[index] - 1
    for _ in range(extra_bonds):
        steps = Chem.GetDistanceMatrix(molecule, force=True)
        pairs = [(a, b) for a in range(len(free)) for b in range(a) if free[a] and free[b]]
        liking = {1: 4, 2: 0.25, 3: 0.6, 4: 4, 5: 5}
        if pairs:
            first, second = weighted({pair: liking.get(steps[pair], 1.0) for pair in pairs}, rng)
            change_order(molecule, first, second, 1)
            free[first], free[second] = free[first] - 1, free[second] - 1

    # Hypervalent atoms are saturated with oxygen and halogens, as real ones are.
    for index, atom in enumerate(list(molecule.GetAtoms())):
        usual = Chem.GetPeriodicTable().GetDefaultValence(atom.GetAtomicNum())
        hypervalent = sum(bond.GetBondTypeAsDouble() for bond in atom.GetBonds()) + free[index] > usual
        while hypervalent and free[index] > max(0, usual - atom.GetDegree()):
            number, order = (8, 2) if free[index] > 1 and rng.random() < 0.8 else (pick([9, 9, 17, 8], rng), 1)
            change_order(molecule, index, molecule.AddAtom(Chem.Atom(number)), order)
            free[index] -= order
    return Chem.AddHs(finished(molecule))


def small(rng: Random, most_atoms: int = 6) -> Molecule:
    if rng.random() < 0.15:
        return parsed(pick(SPECIAL, rng))
    count = int(rng.integers(1, most_atoms + 1))
    molecule = random_formula([weighted(ANY_ATOM, rng) for _ in range(count)], rng.binomial(count, 0.25), rng)
    return ionised(molecule, rng) if rng.random() < 0.25 else molecule


def hydrocarbon(rng: Random) -> Molecule:
    if rng.random() < 0.25:
        molecule = parsed(pick(RINGS, rng))
        for _ in range(rng.integers(3)):
            molecule = with_substituent(molecule, pick(["C", "CC", "C=C", "C(C)(C)C", "c1ccccc1"], rng), rng)
        return molecule
    count = int(rng.integers(3, 13))
    return random_formula([(6, 4)] * count, rng.binomial(count, rng.uniform(0, 0.5)), rng)


def chain(rng: Random, units: int) -> Molecule:
    """A flexible chain: an alkane, polyol, ether, amine, siloxane and so on."""
    links = ["C"] * 14 + ["C(C)", "C(O)", "C(O)", "CO", "CN", "CS", "C(F)", "C(=O)", "C=C", "C(=O)N", "[Si]([H])([H])"]
    links = ["C"] * 5 + ["C(C)"] if rng.random() < 0.25 else links
    ends = ["C", "C", "C", "O", "O", "N", "F", "Cl", "S", "C(=O)O", "c1ccccc1"]
    start = pick(["C", "C", "O", "O", "N", "F", "Br"], rng)
    return parsed(start + "".join(pick(links, rng) for _ in range(units)) + pick(ends, rng))


def peptide(rng: Random) -> Molecule:
    count = weighted({1: 5.0, 2: 4, 3: 2, 4: 0.5}, rng)
    residues = [
        "N7CCC[C@H]7C(=O)" if rng.random() < 0.06 else f"N[C@@H]({pick(SIDE_CHAINS, rng)})C(=O)" for _ in range(count)
    ]
    start, end = pick(["CC(=O)", "CC(=O)", "O=C", "", "CCC(=O)"], rng), pick(["NC", "NC", "N", "O", "OC", "NCC"], rng)
    return parsed(start + "".join(residues) + end)


def sugar(rng: Random) -> Molecule:
    """Or a nucleoside or nucleotide. Its stereocentres are left to chance."""
    carbons = "".join(pick(["C(O)", "C(O)", "C(O)", "C", "C(OC)", "C(N)"], rng) for _ in range(rng.integers(2, 4)))
    tail = pick(["CO", "CO", "C", "[H]", "COP(=O)([O-])OC", "COP(=O)(O)O"], rng)
    return parsed(f"O1C({pick(['O', 'O', 'O', 'OC', pick(NUCLEOBASES, rng)], rng)}){carbons}C1{tail}")


def with_substituent(molecule: Molecule, smiles: str, rng: Random) -> Molecule:
    """In place of a hydrogen."""
    hydrogen, host = match(molecule, "[#1][#6,#7&+0]" if smiles[0] in "Cc" else "[#1][#6]", rng)
    both = editable(Chem.CombineMols(molecule, parsed("[2H]" + smiles)))
    marker = molecule.GetNumAtoms()
    change_order(both, host, marker + 1, 1)
    both.RemoveAtom(marker)
    both.RemoveAtom(hydrogen)
    return finished(both)


def varied(molecule: Molecule, rng: Random) -> Molecule:
    """With another substituent, or with an atom swapped for a rarer one."""
    if rng.random() < 0.7:
        return with_substituent(molecule, pick(SUBSTITUENTS, rng), rng)
    smarts, number = pick([("[CX4]", 14), ("[#7+0]", 15), ("[#8+0]", 16), ("[F,Cl,Br]", 53), ("[NX3+0]", 5)], rng)
    copy = editable(molecule)
    copy.GetAtomWithIdx(match(molecule, smarts, rng)[0]).SetAtomicNum(number)
    return finished(copy)


def with_proton(molecule: Molecule, rng: Random) -> Molecule:
    copy = editable(molecule)
    if rng.random() < 0.1:
        atom, cation = match(copy, "[#6+0]=[#6+0]", rng)
        change_order(copy, atom, cation, -1)
    else:
        sites = ["[-]", "[#7+0;X1,X2,X3]", "[#7+0;X1,X2,X3]", "[#7,#8,#15,#16;+0;v2,v3]"]
        atom = cation = match(copy, pick([site for site in sites if has(copy, site)], rng), rng)[0]
    change_order(copy, atom, copy.AddAtom(Chem.Atom(1)), 1)
    copy.GetAtomWithIdx(cation).SetFormalCharge(copy.GetAtomWithIdx(cation).GetFormalCharge() + 1)
    return finished(copy)


def without_proton(molecule: Molecule, rng: Random) -> Molecule:
    acids = {"[#1][#7,#8,#16,F,Cl,Br,I;!-]": 8.0, "[#1][#6,#14,#15;+0;$(*~*=,#*),$(*#*),!#6]": 1.5, "[#1][#6+0]": 0.3}
    present = {key: share for key, share in acids.items() if has(molecule, key)}
    if not present:
        raise Unusable
    hydrogen, atom = match(molecule, weighted(present, rng), rng)
    copy = editable(molecule)
    copy.GetAtomWithIdx(atom).SetFormalCharge(copy.GetAtomWithIdx(atom).GetFormalCharge() - 1)
    copy.RemoveAtom(hydrogen)
    return finished(copy)


def ionised(molecule: Molecule, rng: Random) -> Molecule:
    change = with_proton if rng.random() < 0.5 else without_proton
    ion = change(molecule, rng)
    return change(ion, rng) if ion.GetNumHeavyAtoms() > 3 and rng.random() < 0.15 else ion


def isomer(molecule: Molecule, rng: Random) -> Molecule:
    """A tautomer, a zwitterion or other protomer, or one with two single bonds exchanged."""
    kind = rng.random()
    if kind < 0.2:
        return with_proton(without_proton(molecule, rng), rng)
    copy = editable(molecule)
    shifts = ["[#1]-[#7,#8,#16]-*=*", "[#1]-*-*=*", "[#1]-[#7,#8,#16]-*=*-*=[#7,#8,#16]", "[#1]-*-*=*-*=*"]
    around(copy, match(copy, pick(shifts, rng) if kind < 0.7 else "[#1]-[#6,#7,#8].[!#1]-[#6]", rng))
    if len(Chem.GetMolFrags(copy)) > 1:
        raise Unusable
    return finished(copy)


def around(molecule: Molecule, cycle: tuple[int, ...]) -> None:
    """Pushes arrows round a cycle of atoms: its bonds lose and gain an order in turn, so all valences stay."""
    for index, atom in enumerate(cycle):
        change_order(molecule, atom, cycle[(index + 1) % len(cycle)], 1 if index % 2 else -1)
