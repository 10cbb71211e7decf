"""A shard is one file of labelled groups."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from springs import downhill
from structures import Group, Structure
from teacher import Label, Teacher

# The teacher has holes where atoms are closer than this share of their covalent radii's sum.
CLOSEST = 0.66

# In eV/A. No step is taken from a geometry with a larger force.
WILD_FORCE = 25


@dataclass(frozen=True)
class Row:
    group: int
    structure: Structure
    label: Label

    # The energy by another member, in eV.
    second_opinion: float = np.nan


def is_sane(structure: Structure) -> bool:
    return bool(np.isfinite(structure.positions).all() and structure.stretches().min() > CLOSEST)


def best_label(structure: Structure, teachers: Label) -> Label:
    return teachers if structure.forces is None else Label(structure.reference, structure.forces, teachers.charges)


def labelled(groups: list[Group], teacher: Teacher) -> list[Row]:
    rows: list[Row] = []
    waiting = [(index, structure) for index, group in enumerate(groups) for structure in group]
    while waiting := [(index, structure) for index, structure in waiting if is_sane(structure)]:
        labels = teacher.label([structure for _, structure in waiting])
        new = [Row(index, each, best_label(each, label)) for (index, each), label in zip(waiting, labels)]
        rows += new
        going_on = (row for row in new if row.structure.steps and np.abs(row.label.forces).max() < WILD_FORCE)
        waiting = [(row.group, downhill(row.structure, row.label.forces)) for row in going_on]
    return sorted(rows, key=lambda row: row.group)


def with_second_opinion(rows: list[Row], other: Teacher) -> list[Row]:
    labels = other.label([row.structure for row in rows], with_forces=False)
    return [replace(row, second_opinion=label.energy) for row, label in zip(rows, labels)]


def write(path: Path, rows: list[Row], splits: list[str]) -> None:
    unfinished = path.with_suffix(".part")
    with unfinished.open("wb") as file:
        np.savez(
            file,
            group=[row.group for row in rows],
            split=[splits[row.group] for row in rows],
            size=[len(row.structure.numbers) for row in rows],
            charge=[row.structure.charge for row in rows],
            energy=[row.label.energy for row in rows],
            second_opinion=[row.second_opinion for row in rows],
            reference=[row.structure.reference for row in rows],
            numbers=np.concatenate([row.structure.numbers for row in rows]).astype(np.uint8),
            positions=np.concatenate([row.structure.positions for row in rows]).astype(np.float32),
            forces=np.concatenate([row.label.forces for row in rows]).astype(np.float32),
            charges=np.concatenate([row.label.charges for row in rows]).astype(np.float32),
        )
    unfinished.rename(path)
