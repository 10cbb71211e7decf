# Polar with d functions, bounded features, atomic charges and D3, for many elements, ions and complexes.
Version: 2
Preset: General

PairCutoff: 2
BasisCutoff: 3
EdgeCutoff: 5
FarCutoff: 15
ShellWidth: 0.4
Dimension: 128
Channels: 32
Rounds: 4
ForceWeight: 12
ConformerWeight: 6
ChargeWeight: 10
DensityWeight: 10

# Only for a head on a trained model.
Head: null
HeadRounds: null
Permittivity: null

# Training chooses these two by the size of the data.
Epochs: null
BatchSize: null
LearningRate: 5e-3
Optimizer: Muon
WeightDecay: 0.03
