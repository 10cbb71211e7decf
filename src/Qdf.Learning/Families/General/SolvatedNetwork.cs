using Qdf.Chemistry;
using Qdf.Learning.Families.Polar;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.General;

/// <summary>A General model's energy plus a solvent head's free energy, from one pass through their trunk.</summary>
internal sealed class SolvatedNetwork(Architecture architecture, WeightTensors weights, GeneralNetwork solvent)
    : GeneralNetwork(architecture, solvent.Kernels, weights)
{
    public override ForwardPass OnTrunk(Trunk trunk)
    {
        (ForwardPass gas, ForwardPass solvation) = (base.OnTrunk(trunk), solvent.OnTrunk(trunk));
        QdfTarget target = solvent.Architecture.Targets[0];
        Tensor baselines = Array
            .ConvertAll(trunk.Geometry.Graph.Batch.Fields, field =>
                (float)solvent.Architecture.Baseline(target, field.Molecule)
            )
            .ToTensor(Device, solvation.Values.shape);
        double electronVolts = EnergyUnits.Factor(target.Unit, EnergyUnits.ElectronVolt)!.Value;
        Tensor energies = electronVolts * ((target.Scale * solvation.Values) + baselines);
        return gas with { Values = gas.Values + Limits.AsValues(energies), Solvation = solvation };
    }
}
