# No Preset: the forces choose Polar.
Version: 2
Dimension: 8
Channels: 4
Rounds: 2
Epochs: 3
Device: cpu
Threads: 1
