# The model of Gcn.yaml, trained as Pair is.
Version: 2
Preset: Gcn
Recipe: Fast

Epochs: null
BatchSize: null
LearningRate: 6e-3
Optimizer: Muon
WeightDecay: 0.05
