using System.Collections.Immutable;
using Qdf.Chemistry;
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
    private Learned? _learned;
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
    public ImmutableArray<double> Potential => AsImmutableArray(_potential ??= FieldPoints.Potential(Molecule, PointArray));

    /// <summary>On a box in electrons per Bohr³, integrating to the electron count. On the model's points it sums to that count.</summary>
    public ImmutableArray<double>? Density => _model is null ? null : AsImmutableArray(Learn(CancellationToken.None).Density);

    /// <summary>What the Hohenberg-Kohn map makes of the density.</summary>
    public ImmutableArray<double>? PredictedPotential => _model is null ? null : AsImmutableArray(Learn(CancellationToken.None).Potential);

    /// <summary>As [orbital][point]. Their squares sum to <see cref="Density"/>.</summary>
    public IReadOnlyList<ImmutableArray<double>>? Orbitals => _model is null
        ? null
        : _orbitals ??= new OrbitalList(_model.OrbitalCount, PointArray.Length, (first, count) => ComputeOrbitals(first, count, CancellationToken.None));

    private QdfPoint[] PointArray => _points ??= Box?.Points()
        ?? (_model is null
            ? FieldPoints.Grid(Molecule, Radius ?? Defaults.Radius, Interval ?? Defaults.Interval)
            : FieldPoints.Of(Molecule, _model.Model.Configuration));

    private FieldModel RequiredModel => _model
        ?? throw new QdfException(FieldErrors.DensityUnavailable, $"The field of '{Id}' has no model, and so no density. Make it with New-QdfField -Model.");

    public override string ToString() => Id;

    internal static void CheckSize(QdfMolecule molecule, double points, string advice)
    {
        if (!(points <= MaxPoints))
        {
            throw new QdfException(
                FieldErrors.TooManyPoints,
                FormattableString.Invariant($"The field of '{molecule.Id}' would have about {points:N0} points, and the limit is {MaxPoints:N0}. {advice}"),
                molecule.Source);
        }
    }

    /// <summary>This field if it lies on a box, or else the same on the default box.</summary>
    internal QdfField OnBox() => Box is null ? new QdfField(Molecule, _model, QdfBox.Around(Molecule, QdfBox.DefaultSpacing, QdfBox.DefaultMargin)) : this;

    internal Learned Learn(CancellationToken cancellation)
    {
        if (_learned is null)
        {
            FieldValues values = RequiredModel.Evaluate(Molecule, PointArray, cancellation);
            double electrons = Molecule.Atoms.Sum(atom => (double)atom.AtomicNumber) - Molecule.Charge;
            double scale = electrons / (values.Density.Sum(value => (double)value) * (Box?.CellVolume ?? 1));
            if (PointArray.Length > 0 && !(double.IsFinite(scale) && scale > 0))
            {
                throw new QdfException(FieldErrors.DensityUnavailable, $"The model gives '{Id}' no density that can be scaled to its electron count.", Molecule.Source);
            }

            _learned = new Learned(Array.ConvertAll(values.Density, value => scale * value), Array.ConvertAll(values.Potential, value => (double)value), scale);
        }

        return _learned;
    }

    internal double[][] ComputeOrbitals(int first, int count, CancellationToken cancellation) => first + count <= RequiredModel.OrbitalCount
        ? RequiredModel.Orbitals(Molecule, PointArray, first, count, Math.Sqrt(Learn(cancellation).Scale), cancellation)
        : throw new QdfException(FieldErrors.OrbitalNotFound, $"There is no orbital {first + count}: the model has {RequiredModel.OrbitalCount}.");

    /// <summary>The density at other points, on the scale of this field.</summary>
    internal double[] DensityAt(QdfPoint[] points, CancellationToken cancellation)
    {
        double scale = Learn(cancellation).Scale;
        return Array.ConvertAll(RequiredModel.Evaluate(Molecule, points, cancellation).Density, value => scale * value);
    }

    /// <param name="Scale">What turned the model's density into <paramref name="Density"/>.</param>
    internal sealed record Learned(double[] Density, double[] Potential, double Scale);
}
