using System.Collections.Immutable;
using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Models;

namespace Qdf.Learning.Prediction;

/// <summary>A structure's energy, forces and virial (∂E/∂strain, as three rows), in eV and Å.</summary>
internal sealed record SurfacePoint(QdfMolecule Molecule, double Energy, QdfPoint[] Forces, QdfPoint[] Virial);

/// <summary>A model with forces, as what moves atoms sees it: in eV, whatever unit it was trained in.</summary>
internal sealed class EnergySurface
{
    private readonly int _target;

    public EnergySurface(QdfModel model, IReporter reporter)
    {
        model.RequireForces();
        _target = model.Architecture().ForceTarget!.Value;
        Target = model.Targets[_target];
        double? factor = EnergyUnits.Factor(Target.Unit, EnergyUnits.ElectronVolt);
        if (factor is null)
        {
            reporter.Warn(
                $"The model's {Target.Name} has no known unit, and is taken to be in eV. Import-QdfDataset -Unit states it for training."
            );
        }

        ElectronVolts = factor ?? 1;
    }

    public QdfTarget Target { get; }

    /// <summary>In one unit of the target.</summary>
    public double ElectronVolts { get; }

    /// <summary>Null for a structure whose energy or forces are not finite.</summary>
    public SurfacePoint?[] At(Predictor predictor, IReadOnlyList<QdfMolecule> molecules, CancellationToken cancellation)
    {
        QdfPoint[] Scaled(ImmutableArray<QdfPoint> vectors) => [.. vectors.Select(vector => ElectronVolts * vector)];
        return
        [
            .. molecules.Zip(
                predictor.Predict(molecules, cancellation, Output.Forces, Output.Virials),
                (molecule, found) =>
                    !found.IsFinite
                        ? null
                        : new SurfacePoint(
                            molecule,
                            ElectronVolts * found.Values[_target],
                            Scaled(found.Forces!.Value),
                            Scaled(QdfPoint.FromComponents(found.Virial!.Value))
                        )
            ),
        ];
    }
}
