# QDF as Tsubaki and Mizoguchi (NeurIPS 2020) describe it.
Version: 2
Preset: Paper
Recipe: Published

Radius: 0.75
Interval: 0.3
BasisSet: 6-31G
BasisNormalization: Analytic
HighestShell: 7
Dimension: 200
FunctionalLayers: 6
HkDimension: 200
HkLayers: 6
HkWeight: 1
HkKnots: 256

Epochs: 2000
BatchSize: 4
LearningRate: 1e-4
DecayFactor: 0.5
DecayEpochs: 200
