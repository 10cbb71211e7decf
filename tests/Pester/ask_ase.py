"""Prints what ASE's socket calculator receives for a structure. Its first line is the port that it listens on."""

import json
import socket
import sys

from ase.calculators.socketio import IPIProtocol
from ase.io import read

atoms = read(sys.argv[1])
with socket.create_server(("127.0.0.1", 0)) as server:
    server.settimeout(120)
    print(server.getsockname()[1], flush=True)
    with server.accept()[0] as client:
        found = IPIProtocol(client).calculate(atoms.positions, atoms.cell)

stress = -found["virial"] / atoms.get_volume()
print(json.dumps({"Energy": found["energy"], "Forces": list(found["forces"].flat), "Stress": list(stress.flat)}))
