"""Prints what ASE makes of each cube file as a line of JSON. Lengths are in Angstrom; the integral is over Bohr^3."""
import json
import sys

import numpy
from ase.io.cube import read_cube
from ase.units import Bohr

for path in sys.argv[1:]:
    with open(path) as file:
        cube = read_cube(file)
    atoms, data = cube["atoms"], cube["data"]
    index = numpy.array(numpy.unravel_index(abs(data).argmax(), data.shape))
    print(json.dumps({
        "numbers": atoms.numbers.tolist(),
        "positions": atoms.positions.tolist(),
        "integral": data.mean() * atoms.get_volume() / Bohr ** 3,
        "extreme": (cube["origin"] + (index / data.shape) @ atoms.cell[:]).tolist(),
    }))
