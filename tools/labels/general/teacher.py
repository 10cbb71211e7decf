"""AIMNet2's energies, forces and charges."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from structures import Array, Structure, distances

COULOMB = 14.399645
ATOMS_A_BATCH = 600


@dataclass(frozen=True)
class Label:
    energy: float
    forces: Array
    charges: Array


class Teacher:
    """One member of the ensemble."""

    def __init__(self, ensemble: Path, member: int) -> None:
        torch.set_num_threads(1)

        # Tuning for each new shape of batch costs more than it saves.
        torch._C._set_graph_executor_optimize(False)
        members = list(torch.jit.load(ensemble).models.children())
        self.network = members[member % len(members)].module
        for weight in self.network.parameters():
            weight.requires_grad_(False)

    def label(self, structures: list[Structure], with_forces: bool = True) -> list[Label]:
        molecules = [part for structure in structures for part in structure.parts or (structure,)]
        labels: dict[int, Label] = {}
        for batch in batches(molecules):
            labels.update(zip(batch, self.run([molecules[index] for index in batch], with_forces)))
        in_order = (labels[index] for index in range(len(molecules)))
        return [
            far_apart(structure, [next(in_order) for _ in structure.parts]) if structure.parts else next(in_order)
            for structure in structures
        ]

    def run(self, batch: list[Structure], with_forces: bool) -> list[Label]:
        positions = torch.tensor(np.stack([each.positions for each in batch]), dtype=torch.float32)
        with torch.set_grad_enabled(with_forces):
            result = self.network({
                "coord": positions.requires_grad_(with_forces),
                "numbers": torch.tensor(np.stack([each.numbers for each in batch]), dtype=torch.int64),
                "charge": torch.tensor([each.charge for each in batch], dtype=torch.float32),
            })
            energies = result["energy"]
            forces = -torch.autograd.grad(energies.sum(), positions)[0] if with_forces else torch.zeros_like(positions)
        return [Label(*row) for row in zip(energies.tolist(), forces.numpy(), result["charges"].detach().numpy())]


def batches(structures: list[Structure]) -> Iterator[list[int]]:
    """Of equal size, so that none is padded."""
    by_size = defaultdict(list)
    for index, structure in enumerate(structures):
        by_size[len(structure.numbers)].append(index)
    for size, indices in by_size.items():
        step = max(1, ATOMS_A_BATCH // size)
        yield from (indices[start:start + step] for start in range(0, len(indices), step))


def far_apart(whole: Structure, parts: list[Label]) -> Label:
    """The teacher would spread an ion's charge over any distance, so only Coulomb's law joins the parts."""
    charges = np.concatenate([part.charges for part in parts])
    owner = np.repeat(range(len(parts)), [len(part.charges) for part in parts])
    lengths = np.where(owner[:, None] != owner[None, :], distances(whole.positions), np.inf)
    pairs = COULOMB * np.outer(charges, charges) / lengths
    pushes = (pairs / lengths**2)[..., None] * (whole.positions[:, None] - whole.positions[None, :])
    forces = np.concatenate([part.forces for part in parts]) + pushes.sum(axis=1)
    return Label(sum(part.energy for part in parts) + pairs.sum() / 2, forces, charges)
