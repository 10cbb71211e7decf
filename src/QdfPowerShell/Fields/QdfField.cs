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
    private QdfPoint[]? _points;
    private double[]? _potential;
    private LearnedField? _learned;
    private OrbitalList? _orbitals;

    /// <summary>A field on the grid of the published model.</summary>
    internal QdfField(QdfMolecule molecule, double? radius, double? interval, string? basisSet)
    {
        double steps = (radius ?? Defaults.Radius) / (interval ?? Defaults.Interval);
        CheckSize(molecule, molecule.AtomCount * 4 * Math.PI / 3 * steps * steps * steps, "Use a larger -Interval or a smaller -Radius.");
        (Molecule, Radius, Interval, BasisSet) = (molecule, radius, interval, basisSet);
    }

    /// <summary>A field on a box, or else on the model's own points.</summary>
    internal QdfField(QdfMolecule molecule, FieldModel? model, QdfBox? box) => (Molecule, _model, Box) = (molecule, model, box);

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
    public ImmutableArray<double> Potential => AsImmutableArray(_potential ??= ExternalPotential.On(Molecule, PointArray));

    /// <summary>On a box in electrons per Bohr³, integrating to the electron count. On the model's points it sums to that count.</summary>
    public ImmutableArray<double>? Density => _model is null ? null : AsImmutableArray(Learn(CancellationToken.None).Density);

    /// <summary>What the Hohenberg-Kohn map makes of the density.</summary>
    public ImmutableArray<double>? PredictedPotential => _model is null ? null : AsImmutableArray(Learn(CancellationToken.None).Potential);

    /// <summary>As [orbital][point]. Their squares sum to <see cref="Density"/>.</summary>
    public IReadOnlyList<ImmutableArray<double>>? Orbitals => _model is null
        ? null
        : _orbitals ??= new OrbitalList(
            _model.OrbitalCount, PointArray.Length, (first, count) => ComputeOrbitals(first, count, CancellationToken.None));

    private QdfPoint[] PointArray => _points ??= Box?.Points()
        ?? Model?.Points(Molecule)
        ?? AtomGrid.Of(Molecule, Radius ?? Defaults.Radius, Interval ?? Defaults.Interval);

    private FieldModel RequiredModel => _model ?? throw new QdfException(
        LearningErrors.DensityUnavailable, $"The field of '{Id}' has no model, and so no density. Make it with New-QdfField -Model.");

    public override string ToString() => Id;

    internal static void CheckSize(QdfMolecule molecule, double points, string advice)
    {
        if (!(points <= MaxPoints))
        {
            throw new QdfException(
                FieldErrors.TooManyPoints,
                FormattableString.Invariant(
                    $"The field of '{molecule.Id}' would have about {points:N0} points, and the limit is {MaxPoints:N0}. {advice}"),
                molecule.Source);
        }
    }

    /// <summary>This field if it lies on a box, or else the same on the default box.</summary>
    internal QdfField OnBox() =>
        Box is null ? new QdfField(Molecule, _model, QdfBox.Around(Molecule, QdfBox.DefaultSpacing, QdfBox.DefaultMargin)) : this;

    internal LearnedField Learn(CancellationToken cancellation) =>
        _learned ??= new LearnedField(RequiredModel, Molecule, PointArray, Box?.CellVolume ?? 1, cancellation);

    internal double[][] ComputeOrbitals(int first, int count, CancellationToken cancellation) => first + count <= RequiredModel.OrbitalCount
        ? Learn(cancellation).Orbitals(first, count, cancellation)
        : throw new QdfException(
            FieldErrors.OrbitalNotFound, $"There is no orbital {first + count}: the model has {RequiredModel.OrbitalCount}.");
}
