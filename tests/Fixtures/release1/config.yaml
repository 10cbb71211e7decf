# No Preset and no Version, and most settings left to their defaults.
Dimension: 8
HkDimension: 4
Epochs: 3
Device: cpu
Threads: 1
