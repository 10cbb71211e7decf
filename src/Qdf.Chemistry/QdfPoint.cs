using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.InteropServices;

namespace Qdf.Chemistry;

/// <summary>A position or displacement in Å, or a force.</summary>
public readonly record struct QdfPoint(double X, double Y, double Z)
{
    public static QdfPoint operator +(QdfPoint a, QdfPoint b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static QdfPoint operator -(QdfPoint a, QdfPoint b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static QdfPoint operator *(double factor, QdfPoint a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public double SquaredDistanceTo(QdfPoint other)
    {
        (double x, double y, double z) = this - other;
        return (x * x) + (y * y) + (z * z);
    }

    public double DistanceTo(QdfPoint other) => Math.Sqrt(SquaredDistanceTo(other));

    /// <summary>With every digit: this text is all that survives of a force that a PowerShell job returns.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"({X}, {Y}, {Z})");

    internal static ImmutableArray<QdfPoint> FromComponents(IReadOnlyList<double> values) =>
        [.. MemoryMarshal.Cast<double, QdfPoint>(values as double[] ?? [.. values])];

    internal static IEnumerable<double> ToComponents(IEnumerable<QdfPoint> points) =>
        points.SelectMany(point => (double[])[point.X, point.Y, point.Z]);

    internal double Dot(QdfPoint other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    internal QdfPoint Cross(QdfPoint other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));
}
