# Learning rate against width on the bundled sample, twice each. Run it with Find-BestSettings.ps1.
Version: 1

Data:
  Path: sample # or qm9, or files relative to this one
  First: 500

Settings:
  Target: AtomizationEnergy
  Epochs: 10

Grid:
  LearningRate: [0.001, 0.004]
  Dimension: [32, 64]

# Draws instead of a grid, or in addition to it:
# Random:
#   Trials: 20
#   Settings:
#     WeightDecay: { Min: 0.001, Max: 0.3, Scale: Log }
#     FunctionalLayers: [3, 4, 5]

Seeds: [0, 1]

# Only -Executor Slurm reads this.
Slurm:
  # Partition: compute
  # Gpus: 1
  Time: 30m
  Throttle: 4
