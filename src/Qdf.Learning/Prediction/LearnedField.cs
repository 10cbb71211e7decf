using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;

namespace Qdf.Learning.Prediction;

/// <summary>A model with a field, and where to run it. It holds no tensor, so it needs no disposing.</summary>
internal sealed record FieldModel(QdfModel Model, string Device, int? Threads)
{
    public int OrbitalCount => Model.Configuration.Dimension;

    public bool IsTrainedOnDensities => Model.Targets.Any(target => target.IsDensity);

    public Predictor Load() => new(Model, Device, Threads);

    public T With<T>(Func<Compute, T> work)
    {
        using var compute = Compute.For(Device, Threads);
        return work(compute);
    }
}

/// <summary>A model's density on some points, scaled so that it integrates over them to the electron count.</summary>
internal sealed class LearnedField
{
    // The orbitals of a whole box would take gigabytes, so they pass through in pieces of this many values.
    private const int ValuesPerPiece = 16_000_000;

    private readonly FieldModel _model;
    private readonly QdfMolecule _molecule;
    private readonly QdfPoint[] _points;
    private readonly double _scale;

    /// <param name="volume">What one point stands for.</param>
    public LearnedField(
        FieldModel model,
        QdfMolecule molecule,
        QdfPoint[] points,
        double volume,
        CancellationToken cancellation
    )
        : this(
            model,
            molecule,
            points,
            density => FieldNetwork.Electrons(molecule) / (density.Sum(value => (double)value) * volume),
            cancellation
        ) { }

    private LearnedField(
        FieldModel model,
        QdfMolecule molecule,
        QdfPoint[] points,
        Func<float[], double> scale,
        CancellationToken cancellation
    )
    {
        (_model, _molecule, _points) = (model, molecule, points);
        using Predictor predictor = model.Load();
        FieldValues values = predictor.Evaluate(molecule, points, orbitals: false, cancellation);
        _scale = scale(values.Density);
        if (points.Length > 0 && !(double.IsFinite(_scale) && _scale > 0))
        {
            throw new QdfException(
                LearningErrors.DensityUnavailable,
                $"The model gives '{molecule.Id}' no density that can be scaled to its electron count.",
                molecule.Source
            );
        }

        Density = Array.ConvertAll(values.Density, value => _scale * value);
        Potential = Array.ConvertAll(values.Potential, value => (double)value);
    }

    public double[] Density { get; }

    /// <summary>What the Hohenberg-Kohn map makes of the density.</summary>
    public double[] Potential { get; }

    /// <summary>The field at other points, on the same scale.</summary>
    public LearnedField On(QdfPoint[] points, CancellationToken cancellation) =>
        new(_model, _molecule, points, _ => _scale, cancellation);

    /// <summary>Some of the orbitals, as [orbital][point]. The squares of all sum to the density.</summary>
    public double[][] Orbitals(int first, int count, CancellationToken cancellation)
    {
        double[][] orbitals = [.. Enumerable.Range(0, count).Select(_ => new double[_points.Length])];
        using Predictor predictor = _model.Load();
        (double factor, int point) = (Math.Sqrt(_scale), 0);
        foreach (QdfPoint[] piece in _points.Chunk(ValuesPerPiece / _model.OrbitalCount))
        {
            float[] values = predictor.Evaluate(_molecule, piece, orbitals: true, cancellation).Orbitals!;
            for (int row = 0; row < piece.Length; row++, point++)
            {
                for (int n = 0; n < count; n++)
                {
                    orbitals[n][point] = factor * values[(row * _model.OrbitalCount) + first + n];
                }
            }
        }

        return orbitals;
    }
}
