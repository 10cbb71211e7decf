"""Tilts xTB onto a water that is far from its own minimum, with the tools in the given folder."""

import importlib
import json
import sys

import numpy as np

sys.path.insert(0, sys.argv[1])
tool = importlib.import_module("xtb_surface")

water = np.array([[0, 0, 0], [1.0, 0, 0], [-0.3, 0.88, 0]])
xtb = tool.Xtb([8, 1, 1], water, 0)
surface = tool.TiltedSurface(xtb, water, -7)
bent, step = water + np.eye(3) / 20, np.diag([1e-3, 0, 0])
slope = (surface(bent + step)[0] - surface(bent - step)[0]) / 2e-3
print(json.dumps({
    "UntiltedForce": abs(xtb(water)[1]).max(),
    "DepthError": abs(surface(water)[0] + 7),
    "Force": abs(surface(water)[1]).max(),
    "SlopeError": abs(slope + surface(bent)[1][0, 0]),
}))
