"""Writes springs.pt and energy-only.pt. Springs of 1 A and 10 eV/A^2 join all atoms, which each have -1000 Z."""

import torch


class Springs(torch.nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("elements", torch.tensor([1, 8]))

    def forward(
        self, numbers: torch.Tensor, positions: torch.Tensor, charge: torch.Tensor
    ) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
        assert bool(charge.abs().max() < 3), "too highly charged"
        r = (positions.unsqueeze(2) - positions.unsqueeze(1)).double()
        d = (r.square().sum(3) + torch.eye(r.size(1))).sqrt()
        energy = 2.5 * (d - 1).square().sum([1, 2]) - 1000 * numbers.sum(1)
        forces = (-10 * ((d - 1) / d).unsqueeze(3) * r).sum(2)
        return energy, forces, (charge / numbers.size(1)).unsqueeze(1).expand_as(numbers)


class EnergyOnly(torch.nn.Module):
    def forward(self, numbers: torch.Tensor, positions: torch.Tensor, charge: torch.Tensor) -> torch.Tensor:
        return charge


torch.jit.script(Springs()).save("springs.pt")
torch.jit.script(EnergyOnly()).save("energy-only.pt")
