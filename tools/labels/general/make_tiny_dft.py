#!/usr/bin/env python3
"""Labels molecules of one or two heavy atoms by DFT at the teacher's own level, wB97M-D3(BJ)/def2-TZVPP.

The teacher saw few so small: it halves methanol's barrier. The functional's own barriers are a little low, so a
rotor's minimum and turns get a CoupledCluster energy too. The result is tiny-dft.extxyz, beside this file.
It goes on where it stopped. Needs conda-forge's pyscf, dftd3-python, rdkit and ase. Set OMP_NUM_THREADS=1.
"""

import argparse
import zlib
from contextlib import suppress
from itertools import combinations_with_replacement
from pathlib import Path

import ase.io
import numpy as np
from ase import Atoms
from ase.units import Bohr, Hartree
from dftd3.interface import DispersionModel, RationalDampingParam
from formulas import match, parsed
from pyscf import cc, dft, gto, mp, scf
from shapes import embedded, placed, rotated, structure_of
from springs import downhill, thermal
from structures import Array, Structure, Unusable

ATOMS = "C N O F S Cl B [SiH3] P Br I".split()
MOLECULES = [
    *"[H][H] C N O F S Cl B [SiH4] P Br I [NH4+] [OH3+] [OH-] C[NH3+] C[O-] [BH3-][NH3+]".split(),
    *"C=C C#C C=N C#N C=O C=S N=N N=O N#N [C-]#[O+]".split(),
    *map("".join, combinations_with_replacement(ATOMS, 2)),
]

STEPS_DOWNHILL = 2
KELVINS = 100, 400, 900, 2000
TURNS = 60, 150, 180, 260


def with_basis(structure: Structure, basis: str) -> gto.Mole:
    atoms = list(zip(structure.numbers.tolist(), structure.positions))
    core = {"I": basis} if 53 in structure.numbers else {}
    return gto.M(atom=atoms, basis=basis, ecp=core, charge=structure.charge, verbose=0)


def add_coupled_cluster(label: Atoms) -> Atoms:
    """MP2/def2-TZVPP, plus what CCSD(T) adds to MP2 in def2-SVP. Cores are frozen."""
    structure = Structure(label.numbers, label.positions, int(label.info["charge"]))
    large, small = (scf.RHF(with_basis(structure, basis)).run() for basis in ("def2-tzvpp", "def2-svp"))
    coupled = cc.CCSD(small).set_frozen().run(conv_tol=1e-6, conv_tol_normt=1e-4)
    if not (large.converged and small.converged and coupled.converged):
        raise RuntimeError(f"Coupled cluster did not converge for {label}")
    energy = mp.MP2(large).set_frozen().run().e_tot + coupled.e_corr + coupled.ccsd_t() - coupled.emp2
    label.info["CoupledCluster"] = round(float(energy) * Hartree, 5)
    return label


def solved(structure: Structure) -> Atoms:
    molecule = with_basis(structure, "def2-tzvpp")

    # D3(BJ) takes the place of the functional's own dispersion. A finer grid moves an energy by 0.003 kcal/mol.
    method = dft.RKS(molecule, xc="wb97m-v").set(nlc=0, conv_tol=1e-7).density_fit()
    method.grids.atom_grid = 50, 194
    energy = method.kernel()
    if not method.converged:
        raise RuntimeError(f"DFT did not converge for {molecule.atom}")
    model = DispersionModel(structure.numbers, structure.positions / Bohr)
    dispersion = model.get_dispersion(RationalDampingParam(method="wb97m"), grad=True)

    forces: Array = -(method.Gradients().kernel() + dispersion["gradient"]) * Hartree / Bohr
    keys = {"charge": structure.charge, "Energy": round(float(energy + dispersion["energy"]) * Hartree, 5)}
    result = Atoms(structure.numbers, structure.positions, info=keys)

    # The grid leaves a small net force.
    result.new_array("dft_forces", forces - forces.mean(axis=0))
    return result


def labels(smiles: str) -> list[Atoms]:
    """On the way to the minimum, about it, and with the bond turned."""
    rng = np.random.default_rng(zlib.crc32(smiles.encode()))
    molecule = embedded(parsed(smiles), rng)
    minimum = structure_of(molecule)
    descent, turns = [], []
    for _ in range(STEPS_DOWNHILL):
        descent.append(solved(minimum))
        minimum = downhill(minimum, descent[-1].arrays["dft_forces"])
    heated = [solved(thermal(minimum, kelvin, rng)) for kelvin in KELVINS]
    with suppress(Unusable):
        torsion = match(molecule, "[#1]*-*[#1]", rng)
        add_coupled_cluster(descent[-1])
        for degrees in TURNS:
            turned = rotated(placed(molecule, minimum.positions), torsion, degrees)
            turns.append(add_coupled_cluster(solved(thermal(structure_of(turned), 20, rng))))
    return descent + heated + turns


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    output = parser.parse_args().output
    done = {atoms.info["id"] for atoms in ase.io.iread(output)} if output.exists() else set()
    for number, smiles in enumerate(MOLECULES):
        if (name := f"tiny-{number:02}") not in done:
            group = labels(smiles)
            for atoms in group:
                atoms.info["id"] = name
            ase.io.write(output, group, append=True)
            print(smiles, flush=True)


if __name__ == "__main__":
    main()
