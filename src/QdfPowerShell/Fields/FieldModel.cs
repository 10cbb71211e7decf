using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;

namespace QdfPowerShell.Fields;

/// <summary>A model and where to run it. It holds no tensor between calls, so that a field needs no disposing.</summary>
internal sealed record FieldModel(QdfModel Model, string Device, int? Threads)
{
    // The orbitals of a whole box would take gigabytes, so they pass through in pieces of this many values.
    private const int ValuesPerPiece = 16_000_000;

    public int OrbitalCount => Model.Configuration.Dimension;

    public FieldValues Evaluate(QdfMolecule molecule, QdfPoint[] points, CancellationToken cancellation)
    {
        using var predictor = new Predictor(Model, Device, Threads);
        return predictor.Evaluate(molecule, points, orbitals: false, cancellation);
    }

    /// <summary>Some of the orbitals, each times <paramref name="factor"/>, as [orbital][point].</summary>
    public double[][] Orbitals(QdfMolecule molecule, QdfPoint[] points, int first, int count, double factor, CancellationToken cancellation)
    {
        double[][] orbitals = [.. Enumerable.Range(0, count).Select(_ => new double[points.Length])];
        using var predictor = new Predictor(Model, Device, Threads);
        int point = 0;
        foreach (QdfPoint[] piece in points.Chunk(ValuesPerPiece / OrbitalCount))
        {
            float[] values = predictor.Evaluate(molecule, piece, orbitals: true, cancellation).Orbitals!;
            for (int row = 0; row < piece.Length; row++, point++)
            {
                for (int n = 0; n < count; n++)
                {
                    orbitals[n][point] = factor * values[(row * OrbitalCount) + first + n];
                }
            }
        }

        return orbitals;
    }
}
