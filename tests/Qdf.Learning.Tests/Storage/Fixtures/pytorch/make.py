"""Writes the PyTorch fixtures beside this script. Needs PyTorch (Debian's python3-torch).

A tiny network with the authors' tensor names, for H and O in the 3-21G basis, with two targets.
Value k of every tensor is k / 64, so that a test knows what to expect.
"""
import os
import pickle

import torch
from torch import nn

os.chdir(os.path.dirname(os.path.abspath(__file__)))
orbitals = [f"{shell}{i}" for shell in ("O1s", "O2s", "O2p", "H1s") for i in range(3)]
net = nn.ModuleDict({
    "coefficient": nn.Embedding(len(orbitals), 4),
    "zeta": nn.Embedding(len(orbitals), 1),
    "W_functional": nn.ModuleList([nn.Linear(4, 4), nn.Linear(4, 4)]),
    "W_property": nn.Linear(4, 2),
    "W_density": nn.Linear(1, 3),
    "W_HK": nn.ModuleList([nn.Linear(3, 3)]),
    "W_potential": nn.Linear(3, 1),
})
state = net.state_dict()
for tensor in state.values():
    tensor.copy_(torch.arange(tensor.numel()).reshape(tensor.shape) / 64)

# The same values as a transposed view, and as a view that starts inside its storage.
state["W_property.weight"] = state["W_property.weight"].t().contiguous().t()
state["W_density.bias"] = torch.cat([torch.ones(2), state["W_density.bias"]])[2:]

torch.save(state, "legacy.pt", _use_new_zipfile_serialization=False)
torch.save(state, "zip.pt")
torch.save(state, "protocol4.pt", pickle_protocol=4)
torch.save({name: tensor.double() for name, tensor in state.items()}, "float64.pt")
torch.save({"epoch": 3, "model": state}, "nested.pt")
torch.save(nn.Linear(1, 1, bias=False).apply(lambda layer: nn.init.ones_(layer.weight)), "module.pt")
with open("orbitaldict_3-21G.pickle", "wb") as file:
    pickle.dump({name: row for row, name in enumerate(orbitals)}, file, protocol=4)
