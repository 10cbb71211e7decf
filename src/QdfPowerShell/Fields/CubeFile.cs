using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Qdf.Chemistry;

namespace QdfPowerShell.Fields;

/// <summary>Gaussian's cube format: lengths in Bohr, and values running through z fastest.</summary>
internal static partial class CubeFile
{
    private const int ValuesPerLine = 6;

    // At most three UTF-8 bytes each, which leaves room for a suffix within the 255 bytes of a file name.
    private const int LongestName = 60;

    public static void Write(
        Stream stream,
        QdfField field,
        string quantity,
        IReadOnlyList<double> values,
        CancellationToken cancellation
    )
    {
        (QdfMolecule molecule, QdfBox box) = (field.Molecule, field.Box!);
        string charge = molecule.Charge == 0 ? "" : FormattableString.Invariant($", charge={molecule.Charge}");
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine($"{NotPrintableAscii().Replace(molecule.Id, "_")}: {quantity}{charge}");
        writer.WriteLine("OUTER LOOP: X, MIDDLE LOOP: Y, INNER LOOP: Z");
        writer.WriteLine(Line(molecule.AtomCount, InBohr(box.Origin)));
        writer.WriteLine(Line(box.CountX, InBohr(new QdfPoint(box.Spacing, 0, 0))));
        writer.WriteLine(Line(box.CountY, InBohr(new QdfPoint(0, box.Spacing, 0))));
        writer.WriteLine(Line(box.CountZ, InBohr(new QdfPoint(0, 0, box.Spacing))));
        foreach ((QdfAtom atom, double nucleus) in molecule.Atoms.Zip(field.NuclearCharges))
        {
            writer.WriteLine(Line(atom.AtomicNumber, [nucleus, .. InBohr(atom.Position)]));
        }

        for (int i = 0; i < values.Count; i++)
        {
            // Fortran readers allow two digits of exponent.
            double value = Math.Abs(values[i]) < 1e-99 ? 0 : values[i];
            writer.Write(value.ToString("0.00000E+00", CultureInfo.InvariantCulture).PadLeft(13));
            int inRow = (i % box.CountZ) + 1;
            if (inRow % ValuesPerLine == 0 || inRow == box.CountZ)
            {
                writer.WriteLine();
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }

    /// <summary>An id as a file name that stays in its folder, is not hidden, and is allowed on every system.</summary>
    public static string SafeName(string id)
    {
        string name = UnsafeInName().Replace(id[..Math.Min(id.Length, LongestName)], "_");
        return name.Length == 0 || WindowsDevice().IsMatch(name) ? $"_{name}" : name;
    }

    private static double[] InBohr(QdfPoint point) =>
        [
            point.X / LengthUnits.AngstromsPerBohr,
            point.Y / LengthUnits.AngstromsPerBohr,
            point.Z / LengthUnits.AngstromsPerBohr,
        ];

    private static string Line(int count, double[] numbers) =>
        FormattableString.Invariant($"{count, 5}")
        + string.Concat(numbers.Select(number => FormattableString.Invariant($" {number, 11:F6}")));

    [GeneratedRegex("[^ -~]")]
    private static partial Regex NotPrintableAscii();

    [GeneratedRegex(@"^[.-]|[^\p{L}\p{Nd}_.+-]")]
    private static partial Regex UnsafeInName();

    [GeneratedRegex(@"^(CON|PRN|AUX|NUL|COM\d|LPT\d)(\.|$)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex WindowsDevice();
}
