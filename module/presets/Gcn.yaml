# The graph convolution baseline of the paper.
Version: 2
Preset: Gcn
Recipe: Published

Dimension: 200
ConvolutionLayers: 6
FunctionalLayers: 6

Epochs: 2000
BatchSize: 4
LearningRate: 1e-4
DecayFactor: 0.5
DecayEpochs: 200
