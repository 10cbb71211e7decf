#!/usr/bin/env python3
"""Turns the shards of label.py into extended XYZ files for training. Files that exist are kept.

The folder train gets the training and validation structures. The folders validation and test get the held-out groups
as benchmarks, in which each structure is compared with the lowest of its group.
"""

import argparse
import csv
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from pathlib import Path

import numpy as np
from ase.data import chemical_symbols
from label import add_stretch, plan
from sources import KCAL_PER_EV
from structures import Array, Structure

Species = tuple[object, ...]

# In eV/A and eV. Beyond these a label is likelier a hole of the teacher than chemistry.
LARGEST_FORCE, LARGEST_DISAGREEMENT = 18.0, 0.8

# How far the differences in a group come from its reference data, and not from the teacher.
TRUST = {"sapt": 1.0, "conformers": 0.6}

# There is little reference data, so it is repeated to keep its share beside a million of the teacher's labels.
REPEATS_A_MILLION = {"sapt": 11, "tiny": 37, "turned": 400}

# A molecule that has DFT labels keeps the teacher's only in these kinds, which go far from its minimum.
BESIDE_DFT = {"tiny", "turned", "stretched", "rattled"}
MOST_ATOMS_BY_DFT = 8

# Of each kind, only the first shards give validation structures, which keeps validation quick.
SHARDS_WITH_VALIDATION = 12

# In kcal/mol. A benchmark leaves out what lies higher above its group's lowest.
WINDOW = 60


def kind_of(path: Path) -> str:
    return path.stem.rpartition("-")[0]


class Shard:
    def __init__(self, path: Path) -> None:
        self.name, self.rows = path.stem, dict(np.load(path))
        self.kind = kind_of(path)
        self.starts = np.concatenate([[0], np.cumsum(self.rows["size"])])

    def energies(self) -> Array:
        """Not a number where the label is dropped."""
        own, other = self.rows["energy"], self.rows["second_opinion"]
        energies: Array = np.where(np.isnan(other), own, (own + other) / 2)
        largest_forces = np.maximum.reduceat(np.abs(self.rows["forces"]).max(axis=1), self.starts[:-1])
        energies[~(largest_forces < LARGEST_FORCE) | (np.abs(own - other) > LARGEST_DISAGREEMENT)] = np.nan
        for group in self.groups(energies) if self.kind in TRUST else []:
            correction = self.rows["reference"][group] - energies[group]
            energies[group] += TRUST[self.kind] * (correction - correction.mean())
        return energies

    def groups(self, energies: Array) -> list[Array]:
        kept = np.flatnonzero(np.isfinite(energies))
        return list(np.split(kept, np.flatnonzero(np.diff(self.rows["group"][kept])) + 1))

    def id(self, row: int) -> str:
        return f"{self.name}/{self.rows['group'][row]:04}/{row:04}"

    def atoms(self, row: int) -> slice:
        return slice(self.starts[row], self.starts[row + 1])

    def structure(self, row: int) -> Structure:
        numbers, positions = (self.rows[name][self.atoms(row)] for name in ("numbers", "positions"))
        return Structure(numbers.astype(int), positions.astype(float), int(self.rows["charge"][row]))

    def text(self, row: int, energy: float, prefix: str = "") -> str:
        atoms = self.atoms(row)
        table = np.column_stack([self.rows[name][atoms] for name in ("positions", "forces", "charges")]).tolist()
        lines = [
            chemical_symbols[number] + " %.5f %.5f %.5f %.4f %.4f %.4f %.4f\n" % tuple(values)
            for number, values in zip(self.rows["numbers"][atoms], table)
        ]
        keys = f"id={prefix}{self.id(row)} split={self.rows['split'][row]} charge={self.rows['charge'][row]}"
        columns = "Properties=species:S:1:pos:R:3:forces:R:3:charges:R:1"
        return f"{len(lines)}\n{columns} {keys} Energy={energy:.5f} Energy_unit=eV\n{''.join(lines)}"


def species(structure: Structure) -> Species:
    """Enough to tell molecules of two heavy atoms apart."""
    return structure.charge, *sorted(zip(structure.numbers.tolist(), structure.bonds().sum(axis=1).tolist()))


def training_text(shard: Shard, validates: bool, by_dft: set[Species], labels: int) -> Iterator[str]:
    energies = shard.energies()
    repeats = max(1, round(REPEATS_A_MILLION.get(shard.kind, 0) * labels / 1e6))
    for row in np.flatnonzero(np.isfinite(energies)):
        split = shard.rows["split"][row]
        replaceable = shard.kind not in BESIDE_DFT and shard.rows["size"][row] <= MOST_ATOMS_BY_DFT
        if replaceable and species(shard.structure(row)) in by_dft:
            continue
        if split == "Train":
            yield from (shard.text(row, energies[row], "+" * copy) for copy in range(repeats))
        elif split == "Validation" and validates:
            yield shard.text(row, energies[row])


def write_benchmark(folder: Path, split: str, shards: Iterable[Shard]) -> None:
    folder.mkdir(exist_ok=True)
    with (folder / "groups.extxyz").open("w") as structures, (folder / "groups.csv").open("w", newline="") as table:
        reactions = csv.writer(table)
        reactions.writerow(["set", "reference", "terms"])
        for shard in shards:
            energies = shard.energies()
            for group in (group for group in shard.groups(energies) if shard.rows["split"][group[0]] == split):
                structures.writelines(shard.text(row, energies[row]) for row in group)
                lowest, *others = group[np.argsort(energies[group])]
                for row in others:
                    if (height := KCAL_PER_EV * (energies[row] - energies[lowest])) < WINDOW:
                        reactions.writerow([shard.kind, f"{height:.3f}", f"1*{shard.id(row)} -1*{shard.id(lowest)}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shards", type=Path)
    parser.add_argument("folder", type=Path)
    add_stretch(parser)
    arguments = parser.parse_args()
    folder = arguments.folder
    (folder / "train").mkdir(parents=True, exist_ok=True)
    planned = [shard.path(arguments.shards) for shard in plan(arguments.after, arguments.labels)]
    paths = sorted([*planned, *arguments.shards.glob(f"found{arguments.after}_*.npz")])
    validating = [path for _, kind in groupby(paths, kind_of) for path in islice(kind, SHARDS_WITH_VALIDATION)]
    tiny = Shard(arguments.shards / "tiny-0000.npz")
    by_dft = {species(tiny.structure(group[0])) for group in tiny.groups(tiny.energies())}

    for path in paths:
        target = folder / "train" / f"{path.stem}.extxyz"
        if not target.exists():
            shard, unfinished = Shard(path), folder / "unfinished"
            unfinished.write_text("".join(training_text(shard, path in validating, by_dft, arguments.labels)))
            unfinished.rename(target)

    write_benchmark(folder / "validation", "Validation", map(Shard, validating))
    write_benchmark(folder / "test", "Test", map(Shard, paths))


if __name__ == "__main__":
    main()
