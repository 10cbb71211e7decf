# QDF with p functions and thin long edges, for forces, cells and densities.
Version: 2
Preset: Polar

PairCutoff: 2
BasisCutoff: 3
EdgeCutoff: 6
FarCutoff: 0
ShellWidth: 1
Dimension: 64
Channels: 32
Rounds: 4
ForceWeight: 2
ConformerWeight: 0
DensityWeight: 10

# Training chooses these two by the size of the data.
Epochs: null
BatchSize: null
LearningRate: 8e-3
Optimizer: Muon
WeightDecay: 0.04
