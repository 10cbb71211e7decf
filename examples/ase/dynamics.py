#!/usr/bin/python3
"""Runs molecular dynamics in ASE on the forces of a model. Start it, and then:

    Connect-QdfSimulation start.xyz -Model model.safetensors -UnixSocket qdf

It prints the most that a bond was stretched and the drift of the total energy, which only a thermostat changes.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from ase import units
from ase.calculators.socketio import SocketIOCalculator
from ase.io import read, write
from ase.md.langevin import Langevin
from ase.md.velocitydistribution import MaxwellBoltzmannDistribution
from ase.md.verlet import VelocityVerlet
from ase.neighborlist import natural_cutoffs, neighbor_list


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("start", type=Path)
    parser.add_argument("--socket", default="qdf")
    parser.add_argument("--kelvin", type=float, default=300)
    parser.add_argument("--picoseconds", type=float, default=1)
    parser.add_argument("--step", type=float, default=0.5, help="in femtoseconds")
    parser.add_argument("--constant-energy", action="store_true", help="no thermostat")
    parser.add_argument("--trajectory", type=Path, help="an XYZ file that gets every hundredth step")
    arguments = parser.parse_args()

    atoms = read(arguments.start)
    first, second, lengths = neighbor_list("ijd", atoms, natural_cutoffs(atoms, mult=1.2))
    rng, step = np.random.default_rng(0), arguments.step * units.fs
    MaxwellBoltzmannDistribution(atoms, temperature_K=arguments.kelvin, rng=rng)
    energies, stretches = [], []

    def observe() -> None:
        energies.append(atoms.get_total_energy())
        stretches.append((atoms.get_all_distances(mic=any(atoms.pbc))[first, second] / lengths).max())

    with SocketIOCalculator(unixsocket=arguments.socket, timeout=120) as atoms.calc:
        dynamics = VelocityVerlet(atoms, step) if arguments.constant_energy else Langevin(
            atoms, step, temperature_K=arguments.kelvin, friction=0.01 / units.fs, rng=rng)
        dynamics.attach(observe, interval=5)
        if arguments.trajectory:
            dynamics.attach(lambda: write(arguments.trajectory, atoms.copy(), append=True), interval=100)
        dynamics.run(round(1000 * arguments.picoseconds / arguments.step))

    tenths = np.array_split(1000 * np.array(energies) / len(atoms), 10)
    print(json.dumps({"LongestStretch": max(stretches), "DriftMevPerAtom": tenths[-1].mean() - tenths[0].mean()}))


if __name__ == "__main__":
    main()
