#!/usr/bin/env python3
"""Wraps one member of AIMNet2 for Import-QdfModel -TorchScript.

The ensemble, aimnet2_wb97m-d3_ens.jpt, is in conda-forge's pyaimnet2 (Anstine, Zubatyuk and Isayev; MIT licence).
Usage: wrap_aimnet2.py aimnet2_wb97m-d3_ens.jpt aimnet2.pt
"""

import argparse
from typing import Any

import torch

ELEMENTS = [1, 5, 6, 7, 8, 9, 14, 15, 16, 17, 33, 34, 35, 53]


class Potential(torch.nn.Module):
    def __init__(self, network: Any) -> None:
        super().__init__()
        self.network = network
        self.register_buffer("elements", torch.tensor(ELEMENTS))

    def forward(
        self, numbers: torch.Tensor, positions: torch.Tensor, charge: torch.Tensor
    ) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
        positions = positions.detach().requires_grad_(True)
        result = self.network({"numbers": numbers, "coord": positions, "charge": charge})
        gradient = torch.autograd.grad([result["energy"].sum()], [positions])[0]
        assert gradient is not None
        return result["energy"].detach(), -gradient, result["charges"].detach()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ensemble")
    parser.add_argument("output")
    parser.add_argument("--member", type=int, choices=range(4), default=0)
    arguments = parser.parse_args()
    network = list(torch.jit.load(arguments.ensemble).models.children())[arguments.member].module
    for weight in network.parameters():
        weight.requires_grad_(False)
    torch.jit.script(Potential(network)).save(arguments.output)


if __name__ == "__main__":
    main()
