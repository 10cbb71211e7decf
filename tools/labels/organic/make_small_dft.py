#!/usr/bin/python3
"""Labels small molecules at the level of the OpenFF data, B3LYP-D3(BJ)/DZVP, since that has next to none.

Each gets one energy and gradient: in minima.extxyz at its xTB minimum, or, for a test molecule, in thermal.extxyz
after a little dynamics at 300 K. It adds to those files what they lack. Its results are kept in small-dft.
Needs what make_organic_labels.py needs, Debian's psi4 and python3-scipy, and s-dftd3 (simple-dftd3).
Usage, with tools/labels/common on PYTHONPATH:
    make_small_dft.py openff.sdf.gz tools/labels/organic/small-dft
"""

import argparse
import json
import subprocess
import zlib
from collections import Counter
from collections.abc import Iterator
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np
from dft import SCRATCH, psi4, structure
from fragments import SIMPLE, atoms_of, embedded, fragments, read_sdf, skeleton, split_of
from geometries import Positions, read_frames
from make_organic_labels import text, xtb_for
from make_small_labels import relax
from rdkit import Chem
from xtb_surface import BOHR, HARTREE, NoConvergence

MORE_SIMPLE = """CC(=O)[O-] [O-]C=O C[NH3+] [NH4+] C[NH2+]C C[N+](C)(C)C NC(N)=[NH2+] c1cc[nH+]cc1 [O-]c1ccccc1
CS(=O)(=O)[O-] C[S-] C[O-] Br CBr Brc1ccccc1 P CP OP(O)(O)=O COP(O)([O-])=O CP(C)(C)=O CCC CCCC CC(C)C CC=C C=CC=C
CC#C C1CC1 C1CCCCC1 Cc1ccccc1 Oc1ccccc1 OCCO NCC(=O)O CNC(C)=O""".split()
PIECES = {"Train": 120, "Validation": 10, "Test": 20}

# Larger ones come only when the smaller are used up.
HEAVY_ATOMS = range(1, 8), range(8, 9)


def dft(molecule: Any, positions: Positions) -> tuple[float, Positions]:
    """The energy in eV, and the forces. Debian's psi4 has no D3 of its own."""
    elements, scratch = atoms_of(molecule)[0], Path(SCRATCH)
    geometry = structure(elements, positions, Chem.GetFormalCharge(molecule))
    psi4.set_options({"e_convergence": 1e-6, "d_convergence": 1e-6})
    gradient, wavefunction = psi4.gradient("b3lyp/dzvp", molecule=geometry, return_wfn=True)
    psi4.core.clean()
    atoms = "".join(f"{element} {x} {y} {z}\n" for element, (x, y, z) in zip(elements, positions))
    (scratch / "d3.xyz").write_text(f"{len(elements)}\n\n{atoms}")
    command = ["s-dftd3", "d3.xyz", "--bj", "b3lyp", "--grad", "--json", "d3.json"]
    subprocess.run(command, cwd=scratch, check=True, capture_output=True)
    d3 = json.loads((scratch / "d3.json").read_text())
    total = np.array(gradient) + np.reshape(d3["gradient"], (-1, 3))
    return HARTREE * (wavefunction.energy() + d3["energy"]), -HARTREE / BOHR * total


def heated(molecule: Any, rng: Any) -> Positions:
    """After 200 fs on xTB's surface. Half of the first motion becomes potential energy, so it starts at 600 K."""
    xtb, positions = xtb_for(molecule), atoms_of(molecule)[1]
    masses = 103.64 * np.array([[atom.GetMass()] for atom in molecule.GetAtoms()])  # in eV fs^2 / A^2
    velocities = rng.normal(0, np.sqrt(8.617e-5 * 600 / masses), positions.shape)
    for _ in range(400):
        velocities -= 0.5 * xtb(positions)[1] / masses
        positions = positions + 0.5 * velocities
    return positions


def frame(molecule: Any, smiles: str, split: str) -> str:
    xtb, seed = xtb_for(molecule), zlib.crc32(smiles.encode())
    positions, name = relax(molecule, xtb, 1), f'small-{seed:08x}/dft smiles="{smiles}"'
    if split != "Test":
        return text(molecule, name, split, positions, *dft(molecule, positions))

    positions = heated(molecule, np.random.default_rng(seed))
    energy, forces = dft(molecule, positions)
    miss = np.abs(forces + xtb(positions)[1]).mean()
    return text(molecule, f"{name} XtbForceMae={miss:.5f}", split, positions, energy, forces)


def molecules(path: Path) -> Iterator[tuple[Any, str, str]]:
    """Each with its SMILES and split: the simple ones, then pieces of drug-like ones, the commonest first."""
    rng, wanted, simple = np.random.default_rng(0), Counter(PIECES), set()
    for smiles in SIMPLE + MORE_SIMPLE:
        if (molecule := embedded(smiles)) is not None:
            simple.add(skeleton(*atoms_of(molecule)))
            yield molecule, smiles, "Train"

    pieces = Counter(piece for drug in islice(read_sdf(path), 0, None, 8) for piece in fragments(drug, rng))
    for sizes, (smiles, _) in product(HEAVY_ATOMS, pieces.most_common()):
        small = Chem.MolFromSmiles(smiles).GetNumAtoms() in sizes
        if wanted.total() > 0 and small and (molecule := embedded(smiles)) is not None:
            key = skeleton(*atoms_of(molecule))
            if key not in simple and wanted[split_of(key)] > 0:
                wanted[split_of(key)] -= 1
                yield molecule, smiles, split_of(key)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("minima", type=Path)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    done = {known.field("smiles") for path in arguments.folder.glob("*.extxyz") for known in read_frames(path)}
    for molecule, smiles, split in molecules(arguments.minima):
        if smiles not in done:
            try:
                lines = frame(molecule, smiles, split)
            except (NoConvergence, psi4.SCFConvergenceError):
                print(f"{smiles} did not converge, and is left out.", flush=True)
                continue
            with (arguments.folder / ("thermal.extxyz" if split == "Test" else "minima.extxyz")).open("a") as file:
                file.write(lines)
            print(split, smiles, flush=True)


if __name__ == "__main__":
    main()
