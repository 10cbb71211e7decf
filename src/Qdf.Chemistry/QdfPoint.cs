using System.Globalization;

namespace Qdf.Chemistry;

/// <summary>A position or displacement in Å.</summary>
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

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"({X:0.####}, {Y:0.####}, {Z:0.####})");
}
