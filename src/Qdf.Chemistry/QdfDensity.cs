using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Qdf.Chemistry;

/// <summary>A density at one place.</summary>
/// <param name="X">In Å from the molecule's first atom, like Y and Z.</param>
/// <param name="Weight">The volume that the point stands for, in Bohr³.</param>
/// <param name="Value">In electrons per Bohr³.</param>
internal readonly record struct DensityPoint(float X, float Y, float Z, float Weight, float Value)
{
    public QdfPoint Offset => new(X, Y, Z);
}

/// <summary>
/// A known electron density, as weighted points in random order. They wait on disk, so many densities take no memory.
/// </summary>
public sealed class QdfDensity
{
    /// <summary>The target that stands for it in training.</summary>
    internal const string Target = "Density";

    private readonly Spool.Entry _points;

    internal QdfDensity(
        ImmutableArray<QdfAtom> atoms,
        ImmutableArray<int> electrons,
        ReadOnlySpan<DensityPoint> points
    ) =>
        (Atoms, AtomElectrons, PointCount, _points) = (
            atoms,
            electrons,
            points.Length,
            Spool.Add(MemoryMarshal.AsBytes(points))
        );

    public int PointCount { get; }

    /// <summary>
    /// What each atom brings when neutral: its atomic number, or less if the density has no core there.
    /// </summary>
    public ImmutableArray<int> AtomElectrons { get; }

    public bool IsValenceOnly => Atoms.Zip(AtomElectrons).Any(entry => entry.Second < entry.First.AtomicNumber);

    /// <summary>The geometry that it belongs to.</summary>
    internal ImmutableArray<QdfAtom> Atoms { get; }

    internal string Hash => _points.Hash;

    /// <summary>All of a cube file's values, where they were asked for.</summary>
    internal VoxelGrid? Grid { get; init; }

    public override string ToString() => $"{PointCount} points, {(IsValenceOnly ? "valence only" : "all electrons")}";

    /// <summary>∫|ρ − this| / ∫this in percent, for a density ρ that can be asked at any points.</summary>
    internal double ErrorOf(Func<QdfPoint[], double[]> other)
    {
        DensityPoint[] points = Read(0, PointCount);
        double[] values = other(Array.ConvertAll(points, point => Atoms[0].Position + point.Offset));
        return 100
            * points.Zip(values, (point, value) => point.Weight * Math.Abs(value - point.Value)).Sum()
            / points.Sum(point => (double)point.Weight * Math.Abs(point.Value));
    }

    internal DensityPoint[] Read(int first, int count)
    {
        var points = new DensityPoint[count];
        Spool.Read(_points, (long)first * Marshal.SizeOf<DensityPoint>(), MemoryMarshal.AsBytes(points.AsSpan()));
        return points;
    }
}
