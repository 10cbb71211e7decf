"""A psi4 input that gives the B3LYP/cc-pVDZ density of a molecule at any points. Compare-DftDensity.ps1 runs it.

Reads molecule.txt (element x y z) and points.txt (x y z), both in Angstrom, from the working folder, and writes
density.txt in electrons per cubic Bohr. The density matrix is kept there under a hash of the geometry, so a second
run with other points repeats no SCF.
"""
import hashlib
import os
from typing import Any, Iterator

import numpy
import psi4

BASIS = "cc-pvdz"
BLOCK = 2000


def density_matrix(geometry: str, molecule: Any) -> Any:
    stored = hashlib.sha256(geometry.encode()).hexdigest()[:16] + ".npy"
    if not os.path.exists(stored):
        _, wavefunction = psi4.energy("b3lyp/" + BASIS, molecule=molecule, return_wfn=True)
        numpy.save("unfinished.npy", 2 * numpy.asarray(wavefunction.Da()))
        os.replace("unfinished.npy", stored)
    return numpy.load(stored)


def density_at(points: Any, basis: Any, matrix: Any) -> Iterator[Any]:
    functions = psi4.core.BasisFunctions(basis, BLOCK, basis.nbf())
    extents = psi4.core.BasisExtents(basis, 1e-12)
    for start in range(0, len(points), BLOCK):
        chunk = points[start:start + BLOCK]
        columns = [psi4.core.Vector.from_array(numpy.array(column)) for column in (*chunk.T, numpy.ones(len(chunk)))]
        block = psi4.core.BlockOPoints(*columns, extents)
        functions.compute_functions(block)
        near = block.functions_local_to_global()
        phi = numpy.asarray(functions.basis_values()["PHI"])[:len(chunk), :len(near)]
        yield ((phi @ matrix[numpy.ix_(near, near)]) * phi).sum(axis=1)


def main() -> None:
    with open("molecule.txt") as file:
        atoms = [line.split() for line in file if line.strip()]
    geometry = "".join(f"{symbol} {float(x):.6f} {float(y):.6f} {float(z):.6f}\n" for symbol, x, y, z in atoms)
    structure = psi4.geometry(geometry + "symmetry c1\nno_com\nno_reorient\n")
    matrix = density_matrix(geometry, structure)
    basis = psi4.core.BasisSet.build(structure, "ORBITAL", BASIS)
    points = numpy.loadtxt("points.txt", ndmin=2) / psi4.constants.bohr2angstroms
    numpy.savetxt("density.txt", numpy.concatenate(list(density_at(points, basis, matrix))), fmt="%.8e")


main()
