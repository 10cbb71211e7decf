#!/usr/bin/env python3
"""Draws structures for the model general, and labels them with AIMNet2, in shards of about 2,000.

It goes on where it stopped, and several processes can share one folder. Any first part of the work has the same mix.
Needs conda-forge's pytorch-cpu, rdkit, ase and scipy, and the weights of its pyaimnet2. Set OMP_NUM_THREADS=1.
"""

import argparse
import fcntl
import time
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import count, product
from pathlib import Path
from typing import NamedTuple

import complexes
import molecules
import numpy as np
import shards
import transit
from rdkit import RDLogger
from sources import Sources, read_structures
from structures import Group, Random, Unusable, skeletons, split_of
from teacher import Teacher

LABELS_A_SHARD, FOUND_GROUPS_A_SHARD = 2000, 1000
MEMBERS = 4


class Kind(NamedTuple):
    draw: Callable[[Sources, Random], Group]
    percent: float

    # Whether a second member checks the labels, since the teacher may never have seen such structures.
    doubtful: bool = False


KINDS = {
    "fragment": Kind(molecules.fragment, 15),
    "dimer": Kind(complexes.dimer, 16),
    "torsion": Kind(molecules.torsion, 11),
    "small": Kind(molecules.small, 10, doubtful=True),
    "forms": Kind(molecules.forms, 10, doubtful=True),
    "flexible": Kind(molecules.flexible, 8),
    "conformers": Kind(molecules.conformers, 4),
    "qm9": Kind(molecules.qm9, 4),
    "twisted": Kind(molecules.twisted, 4),
    "rotor": Kind(molecules.rotor, 3),
    "reaction": Kind(transit.reaction, 4, doubtful=True),
    "drug": Kind(molecules.drug, 2.5),
    "stretched": Kind(molecules.stretched, 3, doubtful=True),
    "proton": Kind(transit.proton, 2.5, doubtful=True),
    "cluster": Kind(complexes.cluster, 2.5),
    "hydrocarbon": Kind(molecules.hydrocarbon, 2.5),
    "rattled": Kind(molecules.rattled, 2.5, doubtful=True),
    "inversion": Kind(transit.inversion, 1.5, doubtful=True),
    "solvated": Kind(complexes.solvated, 1),
}


class Shard(NamedTuple):
    kind: str
    number: int

    def path(self, folder: Path) -> Path:
        return folder / f"{self.kind}-{self.number:04}.npz"


def plan(after: int, labels: int) -> list[Shard]:
    """A stretch of one endless sequence, in which each kind falls due at the rate of its share."""
    first, total = after // LABELS_A_SHARD, (after + labels) // LABELS_A_SHARD
    due = {Shard(name, n): (n + 0.5) / kind.percent for name, kind in KINDS.items() for n in range(total)}
    references = [Shard("tiny", 0), Shard("turned", 0), *(Shard("sapt", member) for member in range(MEMBERS))]
    return references + sorted(due, key=due.__getitem__)[first:total]


def add_stretch(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--after", type=int, default=0, help="labels of the sequence to skip")
    parser.add_argument("--labels", type=int, default=200_000, help="labels to take")


def attempted(draw: Callable[[], Group]) -> Group:
    """Empty if it failed."""
    try:
        return [structure for structure in draw() if shards.is_sane(structure)]
    except (Unusable, ValueError, RuntimeError):
        # RDKit refuses a strange molecule with one of the last two.
        return []


def drawn(shard: Shard, sources: Sources) -> Iterator[Group]:
    if shard.kind == "tiny":
        return iter(sources.tiny)
    if shard.kind == "turned":
        return iter(sources.turned)
    if shard.kind == "sapt":
        own = range(shard.number, len(sources.dimers), MEMBERS)
        return (attempted(partial(complexes.sapt, sources, index)) for index in own)
    rng = np.random.default_rng([zlib.crc32(shard.kind.encode()), shard.number])
    return (attempted(partial(KINDS[shard.kind].draw, sources, rng)) for _ in count())


def found(path: Path) -> list[Group]:
    """What the pupil made of the structures of starts.py. A dimer that has not reacted gets its parts far apart."""
    groups = defaultdict(list)
    for structure, keys in read_structures(path):
        groups[keys["id"]].append(structure)
    for name, group in groups.items():
        if parts := [int(number) for number in name.split("/")[2:]]:
            if not group[0].bonds()[:parts[0], parts[0]:].any():
                group.append(complexes.parted(group[0], parts[0], parts[1], None))
    return [attempted(group.copy) for group in groups.values()]


def usable(groups: Iterable[Group], sources: Sources, most_labels: float) -> tuple[list[Group], list[str]]:
    """Those that no test set is like, and the split of each."""
    kept, splits, labels = [], [], 0
    for group in groups:
        heavy_atoms = {key: atoms for structure in group for key, atoms in skeletons(structure).items()}
        if group and sources.excluded_skeletons.isdisjoint(heavy_atoms):
            kept.append(group)
            splits.append(split_of(heavy_atoms))
            labels += sum(1 + structure.steps for structure in group)
        if labels >= most_labels:
            break
    return kept, splits


def make(shard: Shard, path: Path, groups: Iterable[Group], sources: Sources, member: Callable[[int], Teacher]) -> None:
    started, kind = time.process_time(), KINDS.get(shard.kind)
    kept, splits = usable(groups, sources, LABELS_A_SHARD if kind else np.inf)

    # The members take turns, so the pupil learns their mean at the cost of one.
    turn = (shard.number + zlib.crc32(shard.kind.encode())) % MEMBERS
    rows = shards.labelled(kept, member(turn))
    if kind.doubtful if kind else shard.kind.startswith("found"):
        rows = shards.with_second_opinion(rows, member((turn + 1) % MEMBERS))
    shards.write(path, rows, splits)
    print(f"{path.stem}: {len(rows)} labels in {time.process_time() - started:.0f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data")
    parser.add_argument("teacher", type=Path, help="aimnet2_wb97m-d3_ens.jpt")
    parser.add_argument("shards", type=Path)
    add_stretch(parser)
    parser.add_argument("--found", type=Path, help="label this file instead, as the kind that its name gives")
    arguments = parser.parse_args()
    RDLogger.DisableLog("rdApp.*")
    arguments.shards.mkdir(parents=True, exist_ok=True)
    sources = Sources(arguments.data, arguments.shards)
    member = cache(partial(Teacher, arguments.teacher))

    work: dict[Shard, Callable[[], Iterable[Group]]]
    if arguments.found:
        groups = found(arguments.found)
        parts = [groups[first:first + FOUND_GROUPS_A_SHARD] for first in range(0, len(groups), FOUND_GROUPS_A_SHARD)]
        work = {Shard(arguments.found.stem, number): part.copy for number, part in enumerate(parts)}
    else:
        work = {shard: partial(drawn, shard, sources) for shard in plan(arguments.after, arguments.labels)}

    # First what no other process has, and then wait for the rest.
    for locking, (shard, draw) in product([fcntl.LOCK_EX | fcntl.LOCK_NB, fcntl.LOCK_EX], work.items()):
        path = shard.path(arguments.shards)
        with path.with_suffix(".lock").open("w") as lock, suppress(BlockingIOError):
            fcntl.flock(lock, locking)
            if not path.exists():
                make(shard, path, draw(), sources, member)


if __name__ == "__main__":
    main()
