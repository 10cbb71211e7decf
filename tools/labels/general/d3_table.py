#!/usr/bin/env python3
"""Writes Dispersion.csv of src/Qdf.Learning from the reference data of D3 (Grimme et al. 2010), which AIMNet2 holds.

A row is one reference state of an element. The C6 of two states is the dot product of their rows' factors, in eV A^6.
"""

import argparse
from pathlib import Path

import numpy as np
from teacher import Teacher

BOHR, HARTREE = 0.529177210903, 27.211386245988
FACTORS = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("teacher", type=Path, help="aimnet2_wb97m-d3_ens.jpt")
    parser.add_argument("table", type=Path)
    arguments = parser.parse_args()
    d3 = Teacher(arguments.teacher, 0).network.outputs.d3bj
    pairs = d3.c6ab.double().numpy()
    states = [(z, s) for z in range(1, len(pairs)) for s in range(pairs.shape[2]) if pairs[z, z, s, s, 0] > 0]
    c6 = np.array([[pairs[z, y, s, t, 0] for y, t in states] for z, s in states]) * HARTREE * BOHR**6

    # Scaled to a unit diagonal, so that hydrogen is fitted as closely as caesium.
    sizes = np.sqrt(np.diag(c6))
    values, vectors = np.linalg.eigh(c6 / np.outer(sizes, sizes))
    factors = sizes[:, None] * vectors[:, :-FACTORS - 1:-1] * np.sqrt(values[:-FACTORS - 1:-1])
    errors = np.abs(factors @ factors.T / c6 - 1)
    print(f"C6 is off by {errors.mean():.2%} on average, and by at most {errors.max():.2%}")

    rows = [
        [z, d3.rcov[z].item() * BOHR, d3.r4r2[z].item() * BOHR, pairs[z, z, s, s, 1], *own]
        for (z, s), own in zip(states, factors)
    ]
    names = ["AtomicNumber", "CountingRadius", "Extent", "Coordination", *(f"Factor{k}" for k in range(FACTORS))]
    np.savetxt(arguments.table, rows, fmt="%.5g", delimiter=",", header=",".join(names), comments="")


if __name__ == "__main__":
    main()
