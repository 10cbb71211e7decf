#!/usr/bin/python3
"""Computes the bundled `sample` data set: small HCNOF molecules at their GFN2-xTB geometry.

Needs Debian's xtb, python3-openbabel and python3-rdkit.
Usage: make_sample.py module/data/sample.extxyz.gz
"""

import argparse
import gzip
import json
import math
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from openbabel import pybel
from rdkit import Chem, RDLogger
from rdkit.Chem import rdDistGeom, rdForceFieldHelpers

EV_PER_HARTREE = 27.211386245988
SMALLEST_GAP_EV = 0.5  # Below it, a closed shell is in doubt.
UNPAIRED_ELECTRONS = {"H": 1, "C": 2, "N": 3, "O": 2, "F": 1}
ELEMENT_WEIGHTS = {"C": 62, "N": 16, "O": 18, "F": 4}
HEAVY_ATOM_WEIGHTS = {1: 1, 2: 2, 3: 6, 4: 16, 5: 30, 6: 27, 7: 13, 8: 5}
BOND_TYPES = [Chem.BondType.SINGLE, Chem.BondType.DOUBLE, Chem.BondType.TRIPLE]

# Valid by valence, but too reactive or too strained to be typical.
UNWANTED = [
    Chem.MolFromSmarts(pattern)
    for pattern in (
        "[O,N]F",
        "[#8]~[#8]",
        "[a;r3,r4]",
        "[N,O]-[N,O]-[N,O]",
        "[R;D2]#*",
        "*=[R]=*",
        "*=*=*=*",
        "[r3,r4;R2,R3]=*",
    )
]


@dataclass(frozen=True)
class Result:
    xyz: str
    hartree: float
    homo: float
    lumo: float


def random_smiles(rng: random.Random) -> str | None:
    """Grows a tree of heavy atoms, then closes rings and raises bond orders within the valences."""
    size = rng.choices(list(HEAVY_ATOM_WEIGHTS), list(HEAVY_ATOM_WEIGHTS.values()))[0]
    symbols = rng.choices(list(ELEMENT_WEIGHTS), list(ELEMENT_WEIGHTS.values()), k=size)
    free = [Chem.GetPeriodicTable().GetDefaultValence(symbol) for symbol in symbols]
    orders: dict[tuple[int, int], int] = {}

    def join(first: int, second: int) -> bool:
        if free[first] == 0 or free[second] == 0 or orders.get((first, second)) == 3:
            return False
        orders[first, second] = orders.get((first, second), 0) + 1
        free[first] -= 1
        free[second] -= 1
        return True

    if not all(join(rng.randrange(atom), atom) for atom in range(1, size)):
        return None
    for _ in range(rng.randrange(3) if size > 2 else 0):
        first, second = sorted(rng.sample(range(size), 2))
        join(first, second)
    for _ in range(rng.randrange(4) if orders else 0):
        join(*rng.choice(list(orders)))

    graph = Chem.RWMol()
    for symbol in symbols:
        graph.AddAtom(Chem.Atom(symbol))
    for (first, second), order in orders.items():
        graph.AddBond(first, second, BOND_TYPES[order - 1])
    Chem.SanitizeMol(graph)
    if any(graph.HasSubstructMatch(pattern) for pattern in UNWANTED):
        return None
    return str(Chem.MolToSmiles(graph))


def distinct_smiles(seed: int) -> Iterator[str]:
    rng = random.Random(seed)
    seen: set[str] = set()
    while True:
        smiles = random_smiles(rng)
        if smiles is not None and smiles not in seen:
            seen.add(smiles)
            yield smiles


def run_xtb(xyz: str, *options: str) -> Result | None:
    """Runs GFN2-xTB on one thread, which makes it repeatable. None means it did not converge."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "start.xyz").write_text(xyz)
        run = subprocess.run(
            ["xtb", "start.xyz", "--gfn", "2", "--json", *options],
            cwd=folder,
            env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
            capture_output=True,
            check=False,
        )
        if run.returncode != 0 or (folder / "NOT_CONVERGED").exists():
            return None
        report = json.loads((folder / "xtbout.json").read_text())
        levels = [*report["orbital energies/eV"], math.nan]
        occupied = (report["number of electrons"] + 1) // 2
        geometry = (folder / "xtbopt.xyz").read_text() if "--opt" in options else xyz
        return Result(geometry, report["total energy"], levels[occupied - 1], levels[occupied])


def atom_energy(symbol: str) -> float:
    result = run_xtb(f"1\n\n{symbol} 0 0 0\n", "--uhf", str(UNPAIRED_ELECTRONS[symbol]))
    if result is None:
        sys.exit(f"xtb failed on a free {symbol} atom.")
    return result.hartree


def relax(smiles: str, seed: int) -> Result | None:
    """The relaxed molecule, or None when it does not converge, has no gap, or Open Babel sees other bonds in it."""
    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    if rdDistGeom.EmbedMolecule(molecule, randomSeed=seed, maxAttempts=5) != 0:
        return None
    rdForceFieldHelpers.MMFFOptimizeMolecule(molecule)
    result = run_xtb(Chem.MolToXYZBlock(molecule), "--opt", "--cycles", "80")
    if result is None or result.lumo - result.homo < SMALLEST_GAP_EV:
        return None
    before = {frozenset((b.GetBeginAtomIdx(), b.GetEndAtomIdx())) for b in molecule.GetBonds()}
    relaxed = pybel.readstring("xyz", result.xyz)
    after = {
        frozenset((b.GetBeginAtomIdx() - 1, b.GetEndAtomIdx() - 1))
        for b in pybel.ob.OBMolBondIter(relaxed.OBMol)
    }
    return result if before == after else None


def frame(number: int, smiles: str, result: Result, free_atoms: dict[str, float]) -> str:
    atoms = [line.split() for line in result.xyz.splitlines()[2:]]
    atomization = (result.hartree - sum(free_atoms[atom[0]] for atom in atoms)) * EV_PER_HARTREE
    labels = {"AtomizationEnergy": atomization, "Homo": result.homo, "Lumo": result.lumo}
    header = f'Properties=species:S:1:pos:R:3 id=sample-{number:04} smiles="{smiles}" ' + " ".join(
        f"{name}={value:.5f} {name}_unit=eV" for name, value in labels.items()
    )
    rows = [" ".join([atom[0], *(f"{float(x):.5f}" for x in atom[1:])]) for atom in atoms]
    return "\n".join([str(len(atoms)), header, *rows, ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path)
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()

    RDLogger.DisableLog("rdApp.*")
    pybel.ob.obErrorLog.StopLogging()
    free_atoms = {symbol: atom_energy(symbol) for symbol in UNPAIRED_ELECTRONS}
    frames: list[str] = []
    for tried, smiles in enumerate(distinct_smiles(arguments.seed), start=1):
        if result := relax(smiles, arguments.seed):
            frames.append(frame(len(frames) + 1, smiles, result, free_atoms))
        if tried % 100 == 0:
            print(f"{len(frames)} kept of {tried}", file=sys.stderr)
        if len(frames) == arguments.count:
            break
    arguments.path.write_bytes(gzip.compress("".join(frames).encode(), mtime=0))


if __name__ == "__main__":
    main()
