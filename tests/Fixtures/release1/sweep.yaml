# No Preset. The folder "sweep" holds its two finished trials.
Version: 1
Data: { Path: ../version1/molecules.xyz, Unit: eV }
Settings: { Dimension: 8, HkDimension: 4, Epochs: 2, Device: cpu }
Grid:
  LearningRate: [1e-2, 3e-3]
