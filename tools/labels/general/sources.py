"""The public data that groups start from, and the test sets that they must stay clear of."""

import gzip
import io
import pickle
import tarfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any, TypeVar

import ase.io
import numpy as np
from ase.data import atomic_numbers
from rdkit import Chem
from shapes import structure_of
from structures import Array, Structure, skeletons

Value = TypeVar("Value")

KCAL_PER_EV = 23.060547830619
TEST_SETS = ["benchmarks/gmtkn55.extxyz", "benchmarks/torsions.extxyz", "conformers.extxyz"]

# A general model must know ethane and benzene, so small skeletons of test sets are kept, at geometries of our own.
HEAVY_ATOMS_OF_AN_EXCLUDED_SKELETON = 10

# In A, between sorted distances.
SAME_GEOMETRY = 0.08


def read_structures(path: Path) -> Iterator[tuple[Structure, dict[str, Any]]]:
    # ASE seeks for each frame, which is slow in a packed file.
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    for atoms in ase.io.iread(io.StringIO(text.decode()), format="extxyz"):
        yield Structure(atoms.numbers, atoms.positions, int(atoms.info.get("charge", 0))), atoms.info


def formula(structure: Structure) -> bytes:
    return bytes(sorted(structure.numbers.tolist()))


def sorted_distances(structure: Structure) -> Array:
    return np.sort(structure.distances()[np.triu_indices(len(structure.numbers), 1)])


def tiny_groups(key: str) -> list[list[Structure]]:
    """The structures that have this energy, which is shifted to DFT's mean in each group. The forces are DFT's."""
    frames = [atoms for atoms in ase.io.iread(Path(__file__).with_name("tiny-dft.extxyz")) if key in atoms.info]
    groups = []
    for _, (*group,) in groupby(frames, lambda atoms: str(atoms.info["id"])):
        shift = np.mean([atoms.info["Energy"] - atoms.info[key] for atoms in group])
        groups.append([
            Structure(atoms.numbers, atoms.positions, int(atoms.info["charge"]),
                      reference=atoms.info[key] + shift, forces=atoms.arrays["dft_forces"])
            for atoms in group
        ])
    return groups


class Sources:
    def __init__(self, data: Path, cache: Path) -> None:
        self.data, self.cache = data, cache

    def cached(self, name: str, read: Callable[[], Value]) -> Value:
        path = self.cache / f"{name}.pickle"
        if not path.exists():
            unfinished = path.with_suffix(f".{id(self)}")
            unfinished.write_bytes(pickle.dumps(read()))
            unfinished.rename(path)
        value: Value = pickle.loads(path.read_bytes())
        return value

    @cached_property
    def tests(self) -> list[Structure]:
        return self.cached("tests", lambda: [s for name in TEST_SETS for s, _ in read_structures(self.data / name)])

    @cached_property
    def excluded_skeletons(self) -> set[str]:
        def read() -> set[str]:
            counts = (item for structure in self.tests for item in skeletons(structure).items())
            return {key for key, count in counts if count >= HEAVY_ATOMS_OF_AN_EXCLUDED_SKELETON}

        return self.cached("excluded", read)

    @cached_property
    def test_geometries(self) -> dict[bytes, list[Array]]:
        by_formula = defaultdict(list)
        for structure in self.tests:
            by_formula[formula(structure)].append(sorted_distances(structure))
        return by_formula

    def is_a_test_geometry(self, structure: Structure) -> bool:
        own = sorted_distances(structure)
        others = self.test_geometries.get(formula(structure), [])
        return any(np.sqrt(np.mean((own - other) ** 2)) < SAME_GEOMETRY for other in others)

    @cached_property
    def smiles(self) -> list[str]:
        return gzip.decompress((self.data / "seeds/molecules.smi.gz").read_bytes()).decode().split()

    @cached_property
    def short_smiles(self) -> list[str]:
        """Of up to seven heavy atoms."""
        return [text for text in self.smiles if sum(letter in "BCNOFSPIcnos" for letter in text) <= 7]

    @cached_property
    def clusters(self) -> list[Structure]:
        return [structure for structure, _ in read_structures(self.data / "seeds/clusters.extxyz.gz")]

    @cached_property
    def dimers(self) -> list[tuple[Structure, dict[str, Any]]]:
        return self.cached("dimers", lambda: list(read_structures(self.data / "seeds/dimers.extxyz.gz")))

    @cached_property
    def tiny(self) -> list[list[Structure]]:
        """What make_tiny_dft.py wrote, by molecule."""
        return tiny_groups("Energy")

    @cached_property
    def turned(self) -> list[list[Structure]]:
        """The rotors among them. Every barrier is measured from the minimum, so it comes once for each turn."""
        return [[minimum] * len(turns) + turns for minimum, *turns in tiny_groups("CoupledCluster")]

    @cached_property
    def qm9(self) -> list[Structure]:
        def read() -> Iterator[Structure]:
            with tarfile.open(self.data / "qm9/qm9-subset.xyz.tar.bz2", "r|bz2") as archive:
                for file in filter(None, map(archive.extractfile, archive)):
                    lines = file.read().decode().splitlines()
                    rows = [line.split() for line in lines[2:2 + int(lines[0])]]
                    numbers = np.array([atomic_numbers[row[0]] for row in rows])
                    yield Structure(numbers, np.array([row[1:4] for row in rows], dtype=float), 0)

        return self.cached("qm9", lambda: list(read()))

    @cached_property
    def drugs(self) -> list[list[Structure]]:
        """The DFT conformers of each molecule of the OpenFF Industry Benchmark."""
        def read() -> list[list[Structure]]:
            conformers = defaultdict(list)
            with gzip.open(self.data / "openff.sdf.gz") as file:
                for molecule in Chem.ForwardSDMolSupplier(file, sanitize=False, removeHs=False):
                    plain, energy = structure_of(molecule), float(molecule.GetProp("Energy QCArchive")) / KCAL_PER_EV
                    conformer = Structure(plain.numbers, plain.positions, plain.charge, reference=energy)
                    conformers[molecule.GetProp("SMILES QCArchive")].append(conformer)
            return list(conformers.values())

        return self.cached("drugs", read)
