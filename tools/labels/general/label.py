#!/usr/bin/env python3
"""Draws structures for the model general, and labels them with AIMNet2, in shards of about 2,000.

It goes on where it stopped, and several processes can share one folder. Any first part of the work has the same mix.
Needs conda-forge's pytorch-cpu, rdkit, ase and scipy, and the weights of its pyaimnet2. Set OMP_NUM_THREADS=1.
"""

import argparse
import fcntl
import time
import zlib
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

import complexes
import molecules
import numpy as np
import shards
import transit
from rdkit import RDLogger
from sources import Sources
from structures import Group, Random, Unusable, skeletons, split_of
from teacher import Teacher

LABELS_A_SHARD = 2000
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


def plan(labels: int) -> list[Shard]:
    """Each kind falls due at the rate of its share."""
    total = labels // LABELS_A_SHARD
    due = {Shard(name, n): (n + 0.5) / kind.percent for name, kind in KINDS.items() for n in range(total)}
    return [Shard("sapt", member) for member in range(MEMBERS)] + sorted(due, key=due.__getitem__)[:total]


def draws(shard: Shard, sources: Sources) -> Iterator[Callable[[], Group]]:
    if shard.kind == "sapt":
        return (partial(complexes.sapt, sources, n) for n in range(shard.number, len(sources.dimers), MEMBERS))
    rng = np.random.default_rng([zlib.crc32(shard.kind.encode()), shard.number])
    return (partial(KINDS[shard.kind].draw, sources, rng) for _ in count())


def drawn(shard: Shard, sources: Sources) -> tuple[list[Group], list[str]]:
    """Groups, and the split of each."""
    groups, splits, labels = [], [], 0
    for draw in draws(shard, sources):
        try:
            group = [structure for structure in draw() if shards.is_sane(structure)]
        except (Unusable, ValueError, RuntimeError):
            # RDKit refuses a strange molecule with one of the last two.
            continue
        heavy_atoms = {key: atoms for structure in group for key, atoms in skeletons(structure).items()}
        if group and sources.excluded_skeletons.isdisjoint(heavy_atoms):
            groups.append(group)
            splits.append(split_of(heavy_atoms))
            labels += sum(1 + structure.steps for structure in group)
        if labels >= LABELS_A_SHARD and shard.kind in KINDS:
            break
    return groups, splits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data")
    parser.add_argument("teacher", type=Path, help="aimnet2_wb97m-d3_ens.jpt")
    parser.add_argument("shards", type=Path)
    parser.add_argument("--labels", type=int, default=1_600_000)
    arguments = parser.parse_args()
    RDLogger.DisableLog("rdApp.*")
    arguments.shards.mkdir(parents=True, exist_ok=True)
    sources = Sources(arguments.data, arguments.shards)
    member = cache(partial(Teacher, arguments.teacher))

    for shard in plan(arguments.labels):
        path = arguments.shards / f"{shard.kind}-{shard.number:04}.npz"
        with path.with_suffix(".lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            if path.exists():
                continue
            started = time.process_time()
            groups, splits = drawn(shard, sources)
            drawing = time.process_time() - started

            # The members take turns, so the pupil learns their mean at the cost of one.
            turn = (shard.number + zlib.crc32(shard.kind.encode())) % MEMBERS
            rows = shards.labelled(groups, member(turn))
            if shard.kind in KINDS and KINDS[shard.kind].doubtful:
                rows = shards.with_second_opinion(rows, member((turn + 1) % MEMBERS))
            shards.write(path, rows, splits, turn)
            seconds = time.process_time() - started
            print(f"{path.stem}: {len(rows)} labels in {seconds:.0f} s, {drawing:.0f} s of them drawing", flush=True)


if __name__ == "__main__":
    main()
