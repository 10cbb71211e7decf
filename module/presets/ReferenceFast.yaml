# The model of Reference.yaml, trained as Pair is.
Version: 2
Preset: Reference
Recipe: Fast

HkWeight: 0.002
HkKnots: 256
Epochs: null
BatchSize: null
LearningRate: 2e-3
Optimizer: Muon
WeightDecay: 0.05
