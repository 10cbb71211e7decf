"""Prints ASE's vibrations, thermochemistry and constrained minima of ethanol, on the forces of an i-PI client.

Its first line is the port that it listens on.
"""

import json
import socket
import sys
import tempfile
from typing import Any

from ase import Atoms, units
from ase.calculators.calculator import Calculator
from ase.calculators.socketio import IPIProtocol
from ase.constraints import FixAtoms, FixBondLength, FixInternals
from ase.io import read
from ase.optimize import BFGS
from ase.thermochemistry import IdealGasThermo
from ase.vibrations import Vibrations


class Client(Calculator):
    implemented_properties = ["energy", "forces"]

    def __init__(self, connection: socket.socket) -> None:
        super().__init__()
        self.protocol = IPIProtocol(connection)

    def calculate(self, atoms: Atoms, *rest: Any) -> None:
        super().calculate(atoms, *rest)
        self.results = self.protocol.calculate(atoms.positions, atoms.cell)


def thermochemistry(atoms: Atoms) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        vibrations = Vibrations(atoms, name=f"{folder}/modes")
        vibrations.run()
        quanta = vibrations.get_energies()[6:].real
    gas = IdealGasThermo(quanta, "nonlinear", atoms.get_potential_energy(), atoms, symmetrynumber=1, spin=0)
    return {
        "Frequencies": list(quanta / units.invcm),
        "Enthalpy": gas.get_enthalpy(400, verbose=False),
        "Entropy": gas.get_entropy(400, 2 * 101325, verbose=False) / (units.kcal / units.mol) * 1000,
        "FreeEnergy": gas.get_gibbs_energy(400, 2 * 101325, verbose=False),
    }


def minimum(client: Client, constraints: list[Any]) -> dict[str, Any]:
    atoms = read(sys.argv[2])
    atoms.calc = client
    atoms.set_constraint(constraints)
    BFGS(atoms, logfile=None).run(fmax=0.002, steps=300)
    return {"Energy": atoms.get_potential_energy(), "Span": atoms.get_distance(0, 8)}


with socket.create_server(("127.0.0.1", 0)) as server:
    server.settimeout(120)
    print(server.getsockname()[1], flush=True)
    with server.accept()[0] as connection:
        relaxed, strained = read(sys.argv[1]), read(sys.argv[2])
        relaxed.calc = Client(connection)
        internals = FixInternals(
            angles_deg=[[strained.get_angle(0, 1, 2), [0, 1, 2]]],
            dihedrals_deg=[[strained.get_dihedral(0, 1, 2, 8), [0, 1, 2, 8]]],
        )
        found = {
            "Gas": thermochemistry(relaxed),
            "Internals": minimum(relaxed.calc, [internals]),
            "Frozen": minimum(relaxed.calc, [FixAtoms([0, 1]), FixBondLength(2, 8)]),
        }

print(json.dumps(found))
