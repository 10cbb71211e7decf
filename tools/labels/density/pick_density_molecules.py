#!/usr/bin/python3
"""Writes the molecules that make_density_labels.py labels: QM9's, pieces of drug-like ones, and small whole ones.

Needs Debian's python3-openbabel and python3-rdkit.
Usage, with tools/labels/common on PYTHONPATH:
    pick_density_molecules.py qm9.extxyz openff.sdf.gz molecules.extxyz
"""

import argparse
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from fragments import SIMPLE, atoms_of, embedded, fragments, read_sdf, skeleton, split_of
from geometries import Positions, read_frames, relax_mmff, relax_uff
from rdkit import Chem

Candidate = tuple[str, list[str], Positions]

ELEMENTS = {"H", "C", "N", "O", "F", "S", "Cl"}

# How many of each kind are for training, validation and the test.
COUNTS = {"qm9": (200, 15, 16), "piece": (400, 25, 24), "large": (30, 4, 10)}


def from_qm9(path: Path, rng: Any) -> Iterator[Candidate]:
    frames = [frame for frame in read_frames(path) if rng.random() < (0.3 if len(frame.elements) <= 12 else 0.01)]
    for frame in (frames[n] for n in rng.permutation(len(frames))):
        name = str(rng.choice(["b3lyp", "b3lyp", "mmff", "uff"]))
        positions = frame.positions if name == "b3lyp" else (relax_mmff if name == "mmff" else relax_uff)(frame)
        if positions is not None:
            yield f"{frame.id}-{name}", frame.elements, positions


def from_pieces(molecules: list[Any], rng: Any) -> Iterator[Candidate]:
    pieces = sorted({piece for molecule in molecules for piece in fragments(molecule, rng)})
    for n in rng.permutation(len(pieces)):
        heavy = Chem.MolFromSmiles(pieces[n])

        # The time of a label grows with the cube of the size.
        wanted = 1 if "Cl" in pieces[n] or "F" in pieces[n] else 0.5
        if rng.random() < wanted * min(1, (7 / heavy.GetNumAtoms()) ** 4) and heavy.GetNumAtoms() <= 11:
            if Chem.GetFormalCharge(heavy) == 0 and (molecule := embedded(pieces[n])) is not None:
                elements, positions = atoms_of(molecule)
                yield f"piece{n}", elements, positions + rng.normal(0, rng.choice([0, 0.01, 0.03]), positions.shape)


def pick(kind: str, candidates: Iterable[Candidate], seen: set[str]) -> Iterator[tuple[str, Candidate]]:
    wanted = Counter(dict(zip(["Train", "Validation", "Test"], COUNTS[kind])))
    for name, elements, positions in candidates:
        key = skeleton(elements, positions)
        if key not in seen and wanted[split_of(key)] > 0:
            seen.add(key)
            wanted[split_of(key)] -= 1
            yield split_of(key), (f"{kind}-{name.removeprefix(kind)}", elements, positions)
        if wanted.total() == 0:
            return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in "qm9", "openff", "output":
        parser.add_argument(name, type=Path)
    arguments = parser.parse_args()
    rng = np.random.default_rng(0)

    drugs = list({molecule.GetProp("SMILES QCArchive"): molecule for molecule in read_sdf(arguments.openff)
                  if {atom.GetSymbol() for atom in molecule.GetAtoms()} <= ELEMENTS}.values())
    whole = ((drug.GetProp("_Name"), *atoms_of(drug)) for drug in (drugs[n] for n in rng.permutation(len(drugs)))
             if 20 <= drug.GetNumAtoms() <= 40 and drug.GetNumHeavyAtoms() <= 18 and Chem.GetFormalCharge(drug) == 0)
    simple = [(smiles, molecule) for smiles in SIMPLE if (molecule := embedded(smiles)) is not None]
    chosen = [("Train", (f"simple-{n}", *atoms_of(molecule))) for n, (_, molecule) in enumerate(simple)]
    seen = {skeleton(elements, positions) for _, (_, elements, positions) in chosen}
    for kind, source in ("large", whole), ("piece", from_pieces(drugs, rng)), ("qm9", from_qm9(arguments.qm9, rng)):
        chosen += pick(kind, source, seen)

    with arguments.output.open("w") as file:
        for split, (name, elements, positions) in (chosen[n] for n in rng.permutation(len(chosen))):
            file.write(f"{len(elements)}\nid={name} split={split}\n")
            file.writelines(f"{e} {x:.5f} {y:.5f} {z:.5f}\n" for e, (x, y, z) in zip(elements, positions))


if __name__ == "__main__":
    main()
