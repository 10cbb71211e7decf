#!/usr/bin/python3
"""Labels the ends of a model's relaxations, each with the tilted xTB surface of the conformer that it began near.

A relaxation seeks out the places where a model is too low, so these labels show it its false wells. Ends holds relaxed
starts of make_organic_starts.py. It goes on where it stopped. Needs what make_organic_labels.py needs.
Usage, with tools/labels/common on PYTHONPATH:
    make_end_labels.py openff.sdf.gz ends.extxyz end-labels.extxyz
"""

import argparse
from pathlib import Path

from fragments import atoms_of, read_sdf, skeleton, split_of
from geometries import aligned, largest_move, read_frames
from make_organic_labels import ACCURACY, depth_of, labelled, name_of, xtb_for
from xtb_surface import NoConvergence, TiltedSurface

# In Angstrom, of any atom. A nearer end has found the DFT minimum, whose own label is better.
SMALLEST_MOVE = 0.8


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("minima", type=Path)
    parser.add_argument("ends", type=Path)
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    ends = {frame.id.removesuffix("/dft"): frame.positions for frame in read_frames(arguments.ends)}
    with arguments.output.open("a") as file:
        done = {frame.id.removesuffix("/xtb-end") for frame in read_frames(arguments.output)}
        for molecule in read_sdf(arguments.minima):
            name, (elements, minimum) = name_of(molecule), atoms_of(molecule)
            if name not in ends or name in done:
                continue
            if largest_move(minimum, aligned(ends[name], minimum)) > SMALLEST_MOVE:
                try:
                    surface = TiltedSurface(xtb_for(molecule, ACCURACY), minimum, depth_of(molecule))
                    split = split_of(skeleton(elements, minimum))
                    file.write(labelled(molecule, f"{name}/xtb-end", split, surface, depth_of(molecule), ends[name]))
                    file.flush()
                except NoConvergence:
                    print(f"xTB did not converge at the end of {name}.", flush=True)


if __name__ == "__main__":
    main()
