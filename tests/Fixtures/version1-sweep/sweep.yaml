# Version 1, with the folder "runs" as it was just after submitting to Slurm. Every later release must read both.
Version: 1
Data:
  Path: [../version1/molecules.xyz]
  Recurse: false
  MinAtoms: 1
  MaxAtoms: 50
  Unit: eV
  LengthUnit: Angstrom
  First: 100
  SplitSeed: 3
Settings: { Preset: Gcn, Dimension: 4, FunctionalLayers: 1, ConvolutionLayers: 1, Threads: 1 }
Grid:
  Epochs: [1]
Random:
  Trials: 2
  Seed: 5
  Settings:
    LearningRate: { Min: 1e-4, Max: 1e-2, Scale: Log }
    BatchSize: { Min: 2, Max: 8 }
    DecayFactor: [0.5, 0.9]
Seeds: [7]
Slurm: { Partition: test, Account: lab, Time: 10m, Memory: 1G, Gpus: 0, Throttle: 2, Options: [--nice=5] }
