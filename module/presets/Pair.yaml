# QDF on points that move with the molecule.
Version: 2
Preset: Pair

PairCutoff: 2
BasisCutoff: 3
Dimension: 128
FunctionalLayers: 4
Refinements: 2
HkDimension: 64
HkLayers: 1
HkWeight: 0.002

# Training chooses these two by the number of molecules.
Epochs: null
BatchSize: null
LearningRate: 3e-3
Optimizer: Muon
WeightDecay: 0.02
