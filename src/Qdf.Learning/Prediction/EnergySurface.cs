using System.Collections.Immutable;
using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Families;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;

namespace Qdf.Learning.Prediction;

/// <summary>A structure's energy, forces and virial (∂E/∂strain, as three rows), in eV and Å.</summary>
internal sealed record SurfacePoint(QdfMolecule Molecule, double Energy, QdfPoint[] Forces, QdfPoint[] Virial)
{
    /// <summary>Half of the energy's 90% interval, if the model is calibrated.</summary>
    public double? Uncertainty { get; init; }

    /// <summary>The part of it that comes from a solvent.</summary>
    public double? SolvationUncertainty { get; init; }

    /// <summary>Those that only running the model shows.</summary>
    public DomainFaults Flags { get; init; }

    /// <summary>Of the atomic charges, in e Å, if the model has them.</summary>
    public QdfPoint? Dipole { get; init; }
}

/// <summary>A model with forces, as what moves atoms sees it: in eV, whatever unit it was trained in.</summary>
internal sealed record EnergySurface
{
    private static readonly Output[] Wanted = [Output.Forces, Output.Virials, Output.Charges];

    private readonly QdfModel _model;
    private readonly Predictor _predictor;
    private readonly int _target;

    public EnergySurface(QdfModel model, Predictor predictor, IReporter reporter, CancellationToken cancellation)
    {
        model.RequireForces();
        (_model, _predictor, Cancellation) = (model, predictor, cancellation);
        (_target, Target) = model.Targets.Index().First(target => target.Item.HasForces);
        double? factor = EnergyUnits.Factor(Target.Unit, EnergyUnits.ElectronVolt);
        if (factor is null)
        {
            reporter.Warn(
                $"The model's {Target.Name} has no known unit, and is taken to be in eV. "
                    + "Import-QdfDataset -Unit states it for training."
            );
        }

        (ElectronVolts, IsSolvated) = (factor ?? 1, model.Solvent is not null);
    }

    public QdfTarget Target { get; }

    /// <summary>In one unit of the target.</summary>
    public double ElectronVolts { get; }

    public CancellationToken Cancellation { get; }

    /// <inheritdoc cref="Predictor.Team"/>
    public ThreadTeam Team => _predictor.Team;

    public bool IsSolvated { get; private init; }

    public EnergySurface InGas() => this with { IsSolvated = false };

    /// <summary>Why the model cannot take the molecule, or null.</summary>
    public QdfException? Check(QdfMolecule molecule) => _predictor.Check(molecule);

    /// <summary>
    /// In one shared prediction. Null for a structure that is null, has become too dense for the model, or whose
    /// energy or forces are not finite.
    /// </summary>
    public SurfacePoint?[] At(IReadOnlyList<QdfMolecule?> molecules)
    {
        int[] taken = [.. Enumerable.Range(0, molecules.Count).Where(m => Takes(molecules[m]))];
        QdfMolecule[] batch = Array.ConvertAll(taken, m => molecules[m]!);
        var points = new SurfacePoint?[molecules.Count];
        foreach ((int m, MoleculePrediction found) in taken.Zip(Predict(batch)))
        {
            points[m] = found.IsFinite ? Describe(molecules[m]!, found) : null;
        }

        return points;
    }

    /// <summary>For a structure that got no answer: why, where the model says so.</summary>
    public QdfException? Refusal(QdfMolecule molecule) =>
        Takes(molecule) ? Predict([molecule])[0].Problem : Check(molecule);

    private MoleculePrediction[] Predict(QdfMolecule[] batch) =>
        IsSolvated
            ? _predictor.Predict(batch, Cancellation, Wanted)
            : _predictor.InGas.Start(batch, Wanted, Cancellation)();

    private bool Takes(QdfMolecule? molecule) =>
        molecule is not null
        && molecule.Atoms.All(atom => double.IsFinite(atom.X + atom.Y + atom.Z))
        && Check(molecule) is null;

    private SurfacePoint Describe(QdfMolecule molecule, MoleculePrediction found)
    {
        QdfPoint[] Scaled(ImmutableArray<QdfPoint> vectors) => [.. vectors.Select(vector => ElectronVolts * vector)];
        QdfPoint[] virial = Scaled(QdfPoint.FromComponents(found.Virial!.Value));
        return new SurfacePoint(molecule, ElectronVolts * found.Values[_target], Scaled(found.Forces!.Value), virial)
        {
            Uncertainty = ElectronVolts * found.Uncertainties?[_target],
            SolvationUncertainty = ElectronVolts * found.SolvationUncertainty,
            Dipole = found.Charges?.Zip(molecule.Atoms, (charge, atom) => charge * atom.Position).Sum(),
            Flags = _model.IntervalFlag(found, molecule.AtomCount),
        };
    }
}
