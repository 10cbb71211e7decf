#!/usr/bin/python3
"""Labels small molecules at the level of the OpenFF data, B3LYP-D3(BJ)/DZVP, since that has next to none.

Each gets one DFT energy and gradient at its xTB minimum, and copies from an xTB surface that is tilted through it.
Test molecules get DFT alone, after a little dynamics at 300 K, and go into a folder of their own. It goes on where it
stopped. Needs what make_organic_labels.py needs, Debian's psi4 and python3-scipy, and s-dftd3 (simple-dftd3).
Usage: tools/make_small_labels.py openff.sdf.gz labels thermal
"""

import argparse
import json
import subprocess
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np
from dft import SCRATCH, psi4, structure
from fragments import SIMPLE, atoms_of, embedded, fragments, read_sdf, skeleton, split_of
from geometries import Positions
from make_organic_labels import around, text, xtb_for
from rdkit import Chem
from scipy.optimize import minimize
from xtb_surface import BOHR, HARTREE, NoConvergence, TiltedSurface

MORE_SIMPLE = """CC(=O)[O-] [O-]C=O C[NH3+] [NH4+] C[NH2+]C C[N+](C)(C)C NC(N)=[NH2+] c1cc[nH+]cc1 [O-]c1ccccc1
CS(=O)(=O)[O-] C[S-] C[O-] Br CBr Brc1ccccc1 P CP OP(O)(O)=O COP(O)([O-])=O CP(C)(C)=O CCC CCCC CC(C)C CC=C C=CC=C
CC#C C1CC1 C1CCCCC1 Cc1ccccc1 Oc1ccccc1 OCCO NCC(=O)O CNC(C)=O""".split()
PIECES = {"Train": 200, "Validation": 15, "Test": 20}

# Larger ones come only when the smaller are used up.
HEAVY_ATOMS = range(1, 8), range(8, 9)


def dft(molecule: Any, positions: Positions) -> tuple[float, Positions]:
    """The energy in eV, and the forces. Debian's psi4 has no D3 of its own."""
    elements, scratch = atoms_of(molecule)[0], Path(SCRATCH)
    geometry = structure(elements, positions, Chem.GetFormalCharge(molecule))
    gradient, wavefunction = psi4.gradient("b3lyp/dzvp", molecule=geometry, return_wfn=True)
    psi4.core.clean()
    atoms = "".join(f"{element} {x} {y} {z}\n" for element, (x, y, z) in zip(elements, positions))
    (scratch / "d3.xyz").write_text(f"{len(elements)}\n\n{atoms}")
    command = ["s-dftd3", "d3.xyz", "--bj", "b3lyp", "--grad", "--json", "d3.json"]
    subprocess.run(command, cwd=scratch, check=True, capture_output=True)
    d3 = json.loads((scratch / "d3.json").read_text())
    total = np.array(gradient) + np.reshape(d3["gradient"], (-1, 3))
    return HARTREE * (wavefunction.energy() + d3["energy"]), -HARTREE / BOHR * total


def relax(molecule: Any, surface: Callable[[Positions], tuple[float, Positions]], sign: int) -> Positions:
    """Moves the molecule to the minimum. The sign turns the surface's second answer into a gradient."""
    def flat(x: Any) -> tuple[float, Any]:
        energy, slope = surface(x.reshape(-1, 3))
        return energy, sign * slope.ravel()

    found = minimize(flat, atoms_of(molecule)[1].ravel(), jac=True, method="BFGS", options={"gtol": 0.003})
    for i, position in enumerate(found.x.reshape(-1, 3)):
        molecule.GetConformer().SetAtomPosition(i, position)
    return atoms_of(molecule)[1]


def heated(molecule: Any, rng: Any) -> Positions:
    """After 200 fs on xTB's surface. Half of the first motion becomes potential energy, so it starts at 600 K."""
    xtb, positions = xtb_for(molecule), atoms_of(molecule)[1]
    masses = 103.64 * np.array([[atom.GetMass()] for atom in molecule.GetAtoms()])  # in eV fs^2 / A^2
    velocities = rng.normal(0, np.sqrt(8.617e-5 * 600 / masses), positions.shape)
    for _ in range(400):
        velocities -= 0.5 * xtb(positions)[1] / masses
        positions = positions + 0.5 * velocities
    return positions


def frames(molecule: Any, name: str, split: str, rng: Any) -> Iterator[str]:
    xtb = xtb_for(molecule)
    start = relax(molecule, xtb, 1)
    if split == "Test":
        positions = heated(molecule, rng)
        energy, forces = dft(molecule, positions)
        miss = np.abs(forces + xtb(positions)[1]).mean()
        yield text(molecule, f"{name}/dft XtbForceMae={miss:.5f}", split, positions, energy, forces)
        return

    energy, forces = dft(molecule, start)
    yield text(molecule, f"{name}/dft", split, start, energy, forces)
    surface = TiltedSurface(xtb, start, energy, forces)
    minimum = relax(molecule, surface, -1)
    depth, rest = surface(minimum)
    yield text(molecule, f"{name}/xtb-minimum", split, minimum, depth, rest)
    for turn in range(4):
        yield from around(molecule, f"{name}/{turn}", split, surface, depth, rng)


def molecules(path: Path) -> Iterator[tuple[str, Any]]:
    """Each with its split: the simple ones, then pieces of drug-like ones, the commonest first."""
    rng, wanted, simple = np.random.default_rng(0), Counter(PIECES), set()
    for molecule in map(embedded, SIMPLE + MORE_SIMPLE):
        if molecule is not None:
            simple.add(skeleton(*atoms_of(molecule)))
            yield "Train", molecule

    pieces = Counter(piece for drug in islice(read_sdf(path), 0, None, 8) for piece in fragments(drug, rng))
    for sizes, (smiles, _) in product(HEAVY_ATOMS, pieces.most_common()):
        small = Chem.MolFromSmiles(smiles).GetNumAtoms() in sizes
        if wanted.total() > 0 and small and (molecule := embedded(smiles)) is not None:
            key = skeleton(*atoms_of(molecule))
            if key not in simple and wanted[split_of(key)] > 0:
                wanted[split_of(key)] -= 1
                yield split_of(key), molecule


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for folder in "minima", "folder", "thermal":
        parser.add_argument(folder, type=Path)
    arguments = parser.parse_args()
    for split, molecule in molecules(arguments.minima):
        seed = zlib.crc32(Chem.MolToSmiles(molecule).encode())
        path = (arguments.thermal if split == "Test" else arguments.folder) / f"small-{seed:08x}.extxyz"
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            try:
                lines = "".join(frames(molecule, path.stem, split, np.random.default_rng(seed)))
            except (NoConvergence, psi4.SCFConvergenceError):
                print(f"{Chem.MolToSmiles(molecule)} did not converge, and is left out.", flush=True)
                continue
            path.with_suffix(".tmp").write_text(lines)
            path.with_suffix(".tmp").rename(path)
            print(path, Chem.MolToSmiles(Chem.RemoveHs(molecule)), flush=True)


if __name__ == "__main__":
    main()
