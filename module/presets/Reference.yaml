# QDF as its authors released it.
Version: 2
Preset: Reference
Recipe: Published

Radius: 0.75
Interval: 0.3
BasisSet: 6-31G
BasisNormalization: Grid
HighestShell: 7
Dimension: 250
FunctionalLayers: 3
HkDimension: 250
HkLayers: 3
HkWeight: 1
HkKnots: 256

Epochs: 2000
BatchSize: 4
LearningRate: 1e-4
DecayFactor: 0.5
DecayEpochs: 200
