using System.Globalization;
using Qdf.Chemistry;

namespace QdfPowerShell.Fields;

/// <summary>
/// A regular lattice along the axes, in Å. Its points run through z fastest and x slowest, as in a cube file.
/// </summary>
public sealed record QdfBox(QdfPoint Origin, double Spacing, int CountX, int CountY, int CountZ)
{
    internal const double DefaultSpacing = 0.15;
    internal const double DefaultMargin = 3;

    // The grid models treat a point exactly on a nucleus as far away, and round coordinates would put one there.
    private const double OffNucleus = 0.000707;

    /// <summary>The volume of one cell in Bohr³.</summary>
    internal double CellVolume => Math.Pow(Spacing / LengthUnits.AngstromsPerBohr, 3);

    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{CountX} x {CountY} x {CountZ}, {Spacing} Angstrom apart");

    internal static QdfBox Around(QdfMolecule molecule, double spacing, double margin)
    {
        (double Start, double Count) Axis(Func<QdfAtom, double> coordinate)
        {
            (double low, double high) = (molecule.Atoms.Min(coordinate), molecule.Atoms.Max(coordinate));
            double steps = Math.Ceiling((high - low + (2 * margin)) / spacing);
            return (((low + high - (steps * spacing)) / 2) + OffNucleus, steps + 1);
        }

        var (x, y, z) = (Axis(atom => atom.X), Axis(atom => atom.Y), Axis(atom => atom.Z));
        QdfField.CheckSize(
            molecule,
            x.Count * y.Count * z.Count,
            "Give New-QdfField a larger -Spacing or a smaller -Margin."
        );
        return new QdfBox(new QdfPoint(x.Start, y.Start, z.Start), spacing, (int)x.Count, (int)y.Count, (int)z.Count);
    }

    internal QdfPoint[] Points()
    {
        var points = new QdfPoint[CountX * CountY * CountZ];
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = Origin + (Spacing * new QdfPoint(i / CountZ / CountY, i / CountZ % CountY, i % CountZ));
        }

        return points;
    }
}
