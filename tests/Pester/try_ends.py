"""Gives make_end_labels.py three ends of anti butane, twice: unmoved, turned to gauche, and with a broken bond.

Usage: try_ends.py tools/labels folder
"""

import gzip
import importlib
import os
import subprocess
import sys
from pathlib import Path

from rdkit import Chem
from rdkit.Chem import AllChem, rdMolTransforms

common, tools, folder = Path(sys.argv[1], "common"), Path(sys.argv[1], "organic"), Path(sys.argv[2])
butane = Chem.AddHs(Chem.MolFromSmiles("CCCC"))
AllChem.EmbedMolecule(butane, randomSeed=1)
rdMolTransforms.SetDihedralDeg(butane.GetConformer(), 0, 1, 2, 3, 180)
AllChem.MMFFOptimizeMolecule(butane)
butane.SetProp("SMILES QCArchive", "CCCC")
butane.SetProp("Energy QCArchive", "-1000")

ends = {name: Chem.Mol(butane) for name in ("same", "gauche", "broken")}
rdMolTransforms.SetDihedralDeg(ends["gauche"].GetConformer(), 0, 1, 2, 3, 65)
AllChem.MMFFOptimizeMolecule(ends["gauche"])
rdMolTransforms.SetBondLength(ends["broken"].GetConformer(), 1, 2, 4)

sys.path += [str(common), str(tools)]
name_of = importlib.import_module("make_organic_labels").name_of
with gzip.open(folder / "minima.sdf.gz", "wt") as file, Chem.SDWriter(file) as minima:
    for name, end in ends.items():
        butane.SetProp("_Name", name)
        end.SetProp("_Name", f"id={name_of(butane)}/dft")
        minima.write(butane)
(folder / "ends.xyz").write_text("".join(Chem.MolToXYZBlock(end) for end in ends.values()))

for _ in range(2):
    command = [sys.executable, "-B", str(tools / "make_end_labels.py"), "minima.sdf.gz", "ends.xyz", "labels.extxyz"]
    subprocess.run(command, cwd=folder, check=True, env={**os.environ, "PYTHONPATH": str(common)})
