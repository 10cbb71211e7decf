# QDF on points that move with the molecule. Its settings are the defaults, which docs/training.md lists.
Version: 1
Preset: Pair
