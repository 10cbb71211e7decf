#!/usr/bin/python3
"""Writes the DFT minima of the OpenFF Industry Benchmark, and geometries around some of them.

Those are labelled by a tilted xTB surface, and have "xtb" in their id. Molecules are split by their skeleton, and any
whose skeleton is in the file given to --exclude is left out. It goes on where it stopped.
Needs Debian's libxtb6, python3-openbabel and python3-rdkit. Set OMP_NUM_THREADS=1.
Usage, with tools/labels/common on PYTHONPATH:
    make_organic_labels.py openff.sdf.gz labels --exclude conformers.extxyz
"""

import argparse
import zlib
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from fragments import ROTATABLE, atoms_of, bonded, read_sdf, skeleton, split_of
from geometries import Positions, aligned, largest_move, read_frames
from rdkit import Chem
from rdkit.Chem import rdForceFieldHelpers, rdMolTransforms
from xtb_surface import NoConvergence, TiltedSurface, Xtb

CONFORMERS_A_FILE = 500
KCAL_PER_EV = 23.060547830619

# In eV an atom. A copy that lies higher is far from anything that a relaxation meets.
HIGHEST_STRAIN = 0.3

# It saves a fifth of xTB's time, and changes a force by 0.3 meV/A.
ACCURACY = 30

# A molecule's chance of copies falls with the square of its size, as their cost rises.
USUAL_ATOMS = 45

# Of the minima that are given their zero forces. With all, a model learns too flat a surface, and takes longer.
PERCENT_AT_REST = 30


def turned(molecule: Any, rng: Any) -> Positions:
    """With up to three single bonds turned."""
    copy = Chem.Mol(molecule)
    bonds = molecule.GetSubstructMatches(ROTATABLE)
    for j, k in (bonds[n] for n in rng.permutation(len(bonds))[:rng.integers(1, 4)]):
        ends = [[atom.GetIdx() for atom in molecule.GetAtomWithIdx(centre).GetNeighbors()] for centre in (j, k)]
        torsion = copy.GetConformer(), min(set(ends[0]) - {k}), j, k, min(set(ends[1]) - {j})
        rdMolTransforms.SetDihedralDeg(*torsion, rdMolTransforms.GetDihedralDeg(*torsion) + rng.normal(0, 25))
    return copy.GetConformer().GetPositions()


def copies(molecule: Any, rng: Any) -> Iterator[tuple[str, Positions]]:
    minimum = molecule.GetConformer().GetPositions()
    relaxed = Chem.Mol(molecule)
    relax = rdForceFieldHelpers.UFFOptimizeMolecule if rng.random() < 0.2 else rdForceFieldHelpers.MMFFOptimizeMolecule

    # A few steps set bonds and angles, and many move the torsions too.
    if relax(relaxed, maxIters=int(rng.choice([15, 50, 500]))) >= 0:
        end = aligned(relaxed.GetConformer().GetPositions(), minimum)
        share = 1 if largest_move(minimum, end) > 0.3 else rng.uniform(0.3, 1.2)
        yield "field", minimum + share * (end - minimum)
    yield "torsion", turned(molecule, rng) + rng.normal(0, rng.uniform(0, 0.015), minimum.shape)
    yield "thermal", minimum + rng.normal(0, rng.uniform(0.005, 0.06), minimum.shape)


def text(molecule: Any, name: str, split: str, positions: Positions, energy: float, forces: Positions | None) -> str:
    rows = zip(atoms_of(molecule)[0], positions if forces is None else np.hstack([positions, forces]))
    columns = "species:S:1:pos:R:3" + ("" if forces is None else ":forces:R:3")
    return (f"{len(positions)}\nid={name} Properties={columns} Energy={energy:.6f} Energy_unit=eV "
            f"charge={Chem.GetFormalCharge(molecule)} split={split}\n"
            + "".join(f"{element} {' '.join(f'{value:.5f}' for value in row)}\n" for element, row in rows))


def xtb_for(molecule: Any, accuracy: float = 1) -> Xtb:
    numbers = [atom.GetAtomicNum() for atom in molecule.GetAtoms()]
    return Xtb(numbers, atoms_of(molecule)[1], Chem.GetFormalCharge(molecule), accuracy)


def labelled(molecule: Any, name: str, split: str, surface: TiltedSurface, depth: float, positions: Positions) -> str:
    """A copy of a molecule that is at its minimum, or nothing if the copy is too far from it."""
    elements, minimum = atoms_of(molecule)

    # A model takes what training had for familiar, so a broken bond here would switch its flags off.
    if not np.array_equal(bonded(elements, positions), bonded(elements, minimum)):
        return ""
    energy, forces = surface(positions)
    strained = energy - depth >= HIGHEST_STRAIN * len(elements)
    return "" if strained else text(molecule, name, split, positions, energy, forces)


def around(molecule: Any, name: str, split: str, surface: TiltedSurface, depth: float, rng: Any) -> Iterator[str]:
    for kind, positions in copies(molecule, rng):
        yield labelled(molecule, f"{name}/xtb-{kind}", split, surface, depth, positions)


def depth_of(molecule: Any) -> float:
    return float(molecule.GetProp("Energy QCArchive")) / KCAL_PER_EV


def name_of(molecule: Any) -> str:
    """Conformers of one molecule share the first part."""
    return f"{zlib.crc32(molecule.GetProp('SMILES QCArchive').encode()):08x}/{molecule.GetProp('_Name')}"


def skeletons_in(path: Path) -> set[str]:
    return {skeleton(frame.elements, frame.positions) for frame in read_frames(path)}


def frames(molecule: Any, share: float, seed: int, excluded: set[str]) -> Iterator[str]:
    elements, minimum = atoms_of(molecule)
    key, depth = skeleton(elements, minimum), depth_of(molecule)
    if key in excluded:
        return

    name = name_of(molecule)
    at_rest = zlib.crc32(f"{name} {seed}".encode()) % 100 < PERCENT_AT_REST
    yield text(molecule, f"{name}/dft", split_of(key), minimum, depth, np.zeros(minimum.shape) if at_rest else None)
    rng = np.random.default_rng([zlib.crc32(molecule.GetProp("_Name").encode()), seed])
    if split_of(key) != "Test" and rng.random() < share * (USUAL_ATOMS / len(elements)) ** 2:
        try:
            surface = TiltedSurface(xtb_for(molecule, ACCURACY), minimum, depth)
            yield from around(molecule, name, split_of(key), surface, depth, rng)
        except NoConvergence:
            print(f"xTB did not converge near {name}, which gets fewer copies.", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("minima", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--exclude", type=Path, required=True)
    parser.add_argument("--share", type=float, default=0.11, help="of the conformers of usual size that get copies")
    parser.add_argument("--seed", type=int, default=0, help="another gives other copies, of the same split")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)

    excluded = skeletons_in(arguments.exclude)
    molecules = read_sdf(arguments.minima)
    for number, part in enumerate(iter(lambda: list(islice(molecules, CONFORMERS_A_FILE)), [])):
        path = arguments.folder / f"labels{number:03}.extxyz"
        if not path.exists():
            texts = (frames(molecule, arguments.share, arguments.seed, excluded) for molecule in part)
            lines = "".join(chain.from_iterable(texts))
            path.with_suffix(".tmp").write_text(lines)
            path.with_suffix(".tmp").rename(path)
            print(path, flush=True)


if __name__ == "__main__":
    main()
