"""A rough Hessian of springs between atoms, for thermal geometries and for steps downhill."""

import numpy as np
from scipy import linalg
from structures import Array, Random, Structure

BOLTZMANN = 8.617333e-5

# In eV/A^2.
ANGLE, SIDEWAYS, CONTACT, TETHER, HELD = 5.0, 2.0, 0.3, 0.8, 300.0

LONGEST_STEP = 0.25


def hessian(structure: Structure) -> Array:
    count, lengths, bonds = len(structure.numbers), structure.distances() + 1e-9, structure.bonds()
    with_hydrogen = np.minimum.outer(structure.numbers, structure.numbers) == 1
    bond = np.clip(np.where(with_hydrogen, 45 / lengths**3, 33 / structure.stretches() ** 5), 10, 130)
    share_a_neighbour = bonds.astype(np.float32) @ bonds.astype(np.float32) > 0
    stiffness = np.select([bonds, share_a_neighbour, lengths < 3.2], [bond, ANGLE, CONTACT], 0)
    for first, second in structure.held:
        stiffness[first, second] = stiffness[second, first] = HELD

    along = (structure.positions[:, None] - structure.positions[None, :]) / lengths[..., None]
    blocks = -stiffness[..., None, None] * along[..., :, None] * along[..., None, :]
    blocks -= SIDEWAYS * bonds[..., None, None] * np.eye(3)
    blocks[range(count), range(count)] = TETHER * np.eye(3) - blocks.sum(axis=1)
    matrix: Array = blocks.transpose(0, 2, 1, 3).reshape(3 * count, 3 * count)
    return matrix


def thermal(structure: Structure, kelvin: float, rng: Random, steps: int = 0) -> Structure:
    """A draw from the springs' Boltzmann distribution."""
    noise = rng.normal(0, np.sqrt(BOLTZMANN * kelvin), structure.positions.size)
    move = linalg.solve_triangular(linalg.cholesky(hessian(structure)), noise)
    return structure.at(structure.positions + move.reshape(-1, 3), steps)


def warm(structure: Structure, rng: Random, hottest: float = 1200) -> Structure:
    """At a temperature that is even in its logarithm."""
    return thermal(structure, np.exp(rng.uniform(np.log(60), np.log(hottest))), rng)


def downhill(structure: Structure, forces: Array) -> Structure:
    """Newton's step, a little short, since some springs are too soft."""
    move = linalg.solve(hessian(structure), forces.ravel(), assume_a="pos").reshape(-1, 3)
    move *= min(0.8, LONGEST_STEP / (np.linalg.norm(move, axis=1).max() + 1e-9))
    return structure.at(structure.positions + move, structure.steps - 1)
