Version: 2
Data: waters.extxyz
Settings: { Dimension: 8, Channels: 4, Rounds: 1, Epochs: 2, Device: cpu }
