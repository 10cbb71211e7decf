using System.Collections.Concurrent;
using System.Collections.Immutable;
using Qdf.Chemistry;
using Qdf.Learning;
using Qdf.Learning.Families;
using Qdf.Learning.Fields;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Settings;
using static System.Runtime.InteropServices.ImmutableCollectionsMarshal;

namespace QdfPowerShell.Fields;

/// <summary>A molecule, points around it, and what is known on them. Every array is computed on first use.</summary>
public sealed class QdfField : IHasMolecule
{
    internal const int MaxPoints = 20_000_000;

    private static readonly QdfSettings Defaults = new();

    private readonly FieldModel? _model;
    private readonly AnalyticDensity? _trained;
    private readonly ConcurrentDictionary<FieldQuantity, double[]> _arrays = [];
    private readonly bool _hasGivenPoints;
    private QdfPoint[]? _points;
    private double[]? _charges;
    private double? _error;
    private LearnedField? _learned;
    private QdfField? _onBox;
    private OrbitalList? _orbitals;

    /// <summary>A field on the grid of the published model.</summary>
    internal QdfField(QdfMolecule molecule, double? radius, double? interval, string? basisSet)
    {
        double steps = (radius ?? Defaults.Radius) / (interval ?? Defaults.Interval);
        CheckSize(
            molecule,
            molecule.AtomCount * 4 * Math.PI / 3 * steps * steps * steps,
            "Use a larger -Interval or a smaller -Radius."
        );
        (Molecule, Radius, Interval, BasisSet) = (molecule, radius, interval, basisSet);
    }

    /// <summary>A field on a box or on given points, or else on the model's own.</summary>
    /// <param name="trained">The density, if the model was trained on some.</param>
    internal QdfField(
        QdfMolecule molecule,
        FieldModel? model,
        AnalyticDensity? trained,
        QdfBox? box,
        QdfPoint[]? points = null
    ) =>
        (Molecule, _model, _trained, Box, _points, _hasGivenPoints) = (
            molecule,
            model,
            trained,
            box,
            points,
            points is not null
        );

    public string Id => Molecule.Id;

    public QdfMolecule Molecule { get; }

    /// <summary>Null unless the user gave it, like <see cref="Interval"/> and <see cref="BasisSet"/>.</summary>
    public double? Radius { get; }

    public double? Interval { get; }

    public string? BasisSet { get; }

    public QdfModel? Model => _model?.Model;

    public QdfBox? Box { get; }

    /// <summary>In Å.</summary>
    public ImmutableArray<QdfPoint> Points => AsImmutableArray(PointArray);

    /// <summary>The Gaussian external potential V that the Hohenberg-Kohn map is trained to give.</summary>
    public ImmutableArray<double> Potential => Stored(FieldQuantity.Potential)!.Value;

    /// <summary>
    /// In electrons per Bohr³. Only on the own points of a model that never saw a density, it sums to the electron
    /// count.
    /// </summary>
    public ImmutableArray<double>? Density => Stored(FieldQuantity.Density);

    /// <summary>What the Hohenberg-Kohn map makes of the density.</summary>
    public ImmutableArray<double>? PredictedPotential => Stored(FieldQuantity.PredictedPotential);

    /// <summary>As [orbital][point]. Their squares sum to <see cref="Density"/>.</summary>
    public IReadOnlyList<ImmutableArray<double>>? Orbitals =>
        !Has(FieldQuantity.PredictedPotential)
            ? null
            : _orbitals ??= new OrbitalList(_model!.OrbitalCount, PointArray.Length, (first, count) =>
                Stoppable.Run(stop => ComputeOrbitals(first, count, stop))
            );

    /// <summary>
    /// Whether the model learned from densities. The next five properties need that, and are null otherwise.
    /// </summary>
    public bool IsDensityTrained => _trained is not null;

    /// <summary>The density minus that of spherical atoms.</summary>
    public ImmutableArray<double>? DeformationDensity => Stored(FieldQuantity.DeformationDensity);

    /// <summary>Of nuclei and electrons, in Hartree per elementary charge.</summary>
    public ImmutableArray<double>? ElectrostaticPotential => Stored(FieldQuantity.ElectrostaticPotential);

    /// <summary>In Debye, pointing to the positive end.</summary>
    public QdfPoint? Dipole => _trained?.Dipole;

    /// <summary>The length of <see cref="Dipole"/>, in Debye.</summary>
    public double? DipoleMoment => Dipole?.DistanceTo(default);

    /// <summary>Hirshfeld's, for each atom.</summary>
    public ImmutableArray<double>? Charges =>
        _trained is null
            ? null
            : AsImmutableArray(
                _charges ??= Stoppable.Run(stop => _model!.With(compute => _trained.Charges(compute, stop)))
            );

    /// <summary>
    /// The percentage of electrons that the model misplaces, if the molecule came with a density of the same kind.
    /// </summary>
    public double? DensityError =>
        _model is null
        || Molecule.Density is not { } known
        || !known.AtomElectrons.Select(count => (double)count).SequenceEqual(NuclearCharges)
            ? null
            : _error ??= Stoppable.Run(stop => known.ErrorOf(points => At(FieldQuantity.Density, points, stop)));

    /// <summary>What a picture or a file must say of the density, if anything.</summary>
    internal string? Caveat =>
        _trained is null ? "qualitative: the model never saw a density"
        : NuclearCharges.Sum() < Molecule.Atoms.Sum(atom => atom.AtomicNumber) ? "valence electrons only"
        : null;

    internal double[] NuclearCharges =>
        _trained?.NuclearCharges ?? [.. Molecule.Atoms.Select(atom => (double)atom.AtomicNumber)];

    private QdfPoint[] PointArray =>
        _points ??= Box?.Points()
            ?? Model?.Points(Molecule)
            ?? AtomGrid.Of(Molecule, Radius ?? Defaults.Radius, Interval ?? Defaults.Interval);

    private FieldModel RequiredModel =>
        _model
        ?? throw new QdfException(
            LearningErrors.DensityUnavailable,
            $"The field of '{Id}' has no model, and so no density. Make it with New-QdfField -Model."
        );

    public override string ToString() => Id;

    internal static void CheckSize(QdfMolecule molecule, double points, string advice)
    {
        if (!(points <= MaxPoints))
        {
            throw new QdfException(
                FieldErrors.TooManyPoints,
                FormattableString.Invariant($"The field of '{molecule.Id}' would have about {points:N0} points, ")
                    + FormattableString.Invariant($"and the limit is {MaxPoints:N0}. {advice}"),
                molecule.Source
            );
        }
    }

    /// <summary>This field if it lies on a box, or else the same on the default box.</summary>
    internal QdfField OnBox() =>
        Box is not null
            ? this
            : _onBox ??= new QdfField(
                Molecule,
                _model,
                _trained,
                QdfBox.Around(Molecule, QdfBox.DefaultSpacing, QdfBox.DefaultMargin)
            );

    /// <summary>On the field's points.</summary>
    internal double[] Values(FieldQuantity quantity, CancellationToken cancellation)
    {
        Require(quantity);
        return _arrays.GetValueOrDefault(quantity)
            ?? (
                _arrays[quantity] = quantity switch
                {
                    FieldQuantity.PredictedPotential => Learn(cancellation).Potential,
                    FieldQuantity.Density when _trained is null => Learn(cancellation).Density,
                    _ => At(quantity, PointArray, cancellation),
                }
            );
    }

    /// <summary>Anywhere, with densities in electrons per Bohr³.</summary>
    internal double[] At(FieldQuantity quantity, QdfPoint[] points, CancellationToken cancellation)
    {
        Require(quantity);
        return (quantity, _trained) switch
        {
            (FieldQuantity.Potential, _) => ExternalPotential.On(Molecule, points),
            (FieldQuantity.PredictedPotential, _) => OnBox().Learn(cancellation).On(points, cancellation).Potential,
            (_, null) => OnBox().Learn(cancellation).On(points, cancellation).Density,
            (FieldQuantity.Density, _) => RequiredModel.With(compute => _trained.At(points, compute, cancellation)),
            (FieldQuantity.DeformationDensity, _) => RequiredModel.With(compute =>
                _trained.DeformationAt(points, compute, cancellation)
            ),
            _ => RequiredModel.With(compute => _trained.Potential(points, compute.Team, cancellation)),
        };
    }

    internal double[][] ComputeOrbitals(int first, int count, CancellationToken cancellation)
    {
        int orbitals = RequiredModel.IsTrainedOnDensities ? 0 : RequiredModel.OrbitalCount;
        return first + count <= orbitals
            ? Learn(cancellation).Orbitals(first, count, cancellation)
            : throw new QdfException(
                FieldErrors.OrbitalNotFound,
                $"There is no orbital {first + count}: the model has {orbitals}."
            );
    }

    private bool Has(FieldQuantity quantity) =>
        quantity switch
        {
            FieldQuantity.Potential => true,
            FieldQuantity.Density => _model is not null,
            FieldQuantity.PredictedPotential => _model is not null && _trained is null,
            _ => _trained is not null,
        };

    private void Require(FieldQuantity quantity)
    {
        if (!Has(quantity))
        {
            throw new QdfException(
                LearningErrors.DensityUnavailable,
                RequiredModel.IsTrainedOnDensities
                    ? $"A model that was trained on densities has no {quantity}. "
                        + "You may want the ElectrostaticPotential."
                    : $"The {quantity} needs a model that was trained on densities."
            );
        }
    }

    private ImmutableArray<double>? Stored(FieldQuantity quantity) =>
        Has(quantity)
            ? AsImmutableArray(_arrays.GetValueOrDefault(quantity) ?? Stoppable.Run(stop => Values(quantity, stop)))
            : null;

    // Scattered points say nothing of the integral, so they take their scale from a box.
    private LearnedField Learn(CancellationToken cancellation) =>
        _learned ??= _hasGivenPoints
            ? OnBox().Learn(cancellation).On(PointArray, cancellation)
            : new LearnedField(RequiredModel, Molecule, PointArray, Box?.CellVolume ?? 1, cancellation);
}
