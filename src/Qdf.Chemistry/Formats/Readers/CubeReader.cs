using System.Text.RegularExpressions;
using Qdf.Chemistry.Densities;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// Gaussian's cube format: two comments, the origin, three axes, the atoms, and then one value a voxel.
/// </summary>
internal sealed partial class CubeReader(LineReader lines, MoleculeDraft draft) : TextRecordReader(lines, draft)
{
    private const int KeptPoints = 32_768;

    protected override bool ReadRecord()
    {
        if (AtEnd || !Lines.Move())
        {
            return false;
        }

        AtEnd = true;
        Draft.Start(1);
        string comments = $"{Lines.Text} {(Lines.Move() ? Lines.Text : "")}";
        Draft.Charge =
            StatedCharge().Match(comments) is { Success: true } match
            && NumberText.TryInteger(match.Groups[1].ValueSpan, out int q)
                ? q
                : null;

        double[] first = HeaderLine(4, "the number of atoms and the origin");
        double[][] axes =
        [
            .. Enumerable.Range(0, 3).Select(_ => HeaderLine(4, "the number of voxels along an axis and its step")),
        ];
        if (first[0] < 0 || first is [_, _, _, _, > 1, ..])
        {
            Draft.Fault(
                DataErrors.InvalidDensity,
                "The file holds orbitals, or several values a voxel. Write the density alone.",
                3
            );
        }

        // A negative count is the format's sign for Angstrom.
        Draft.LengthUnit = axes[0][0] < 0 ? LengthUnit.Angstrom : LengthUnit.Bohr;
        double scale = axes[0][0] < 0 ? 1 : LengthUnits.AngstromsPerBohr;
        List<double> charges = ReadAtoms(first[0]);
        double voxels = axes.Aggregate(1.0, (product, axis) => product * Math.Abs(axis[0]));
        var grid = new VoxelGrid(
            scale * Point(first, 1),
            [.. axes.Select(axis => scale * Point(axis, 1))],
            [.. axes.Select(axis => (int)Math.Abs(axis[0]))],
            []
        );
        if (voxels > ReadLimits.Voxels)
        {
            Draft.Fault(
                DataErrors.LimitExceeded,
                $"The cube has more voxels than the limit of {ReadLimits.Voxels}.",
                4
            );
        }
        else if (voxels == 0 || !(grid.VoxelVolume > 1e-12))
        {
            Draft.Fault(DataErrors.InvalidRecord, "The three axes span no volume.", 4);
        }

        grid = grid with { Values = ReadValues((int)voxels) };
        double volume = grid.VoxelVolume / Math.Pow(LengthUnits.AngstromsPerBohr, 3);
        Draft.Density = (
            new RawDensity(grid.Values, grid.Position, _ => volume) { Charges = charges, MostPoints = KeptPoints },
            grid
        );
        return true;
    }

    [GeneratedRegex(
        @"\bcharge\s*[=:]\s*([-+]?[0-9]{1,2})(?![.0-9])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex StatedCharge();

    // Fortran drops the E from an exponent of three digits, and the space before a minus sign where a field is full.
    [GeneratedRegex(@"(?<=[0-9])(?=-[0-9]{3}(?![0-9.]))")]
    private static partial Regex BareExponent();

    [GeneratedRegex(@"(?<=[0-9])(?=-)")]
    private static partial Regex LostSpace();

    private static QdfPoint Point(double[] numbers, int first) =>
        new(numbers[first], numbers[first + 1], numbers[first + 2]);

    private List<double> ReadAtoms(double count)
    {
        List<double> charges = [];
        while (charges.Count < count && !Draft.IsFaulty && Draft.AllowsAtoms((long)count, 3))
        {
            double[] atom = HeaderLine(5, "an atomic number, a charge and three coordinates");
            Draft.AddAtom(atom[0], Point(atom, 2), Lines.Number);
            charges.Add(atom[1]);
        }

        return charges;
    }

    // Zeros after a fault.
    private double[] HeaderLine(int count, string meaning)
    {
        if (Draft.IsFaulty || !Lines.MoveToText())
        {
            Fault(DataErrors.TruncatedRecord, $"The file ends where it should have {meaning}.");
        }
        else if (
            NumberText.ParseList(Lines.Text) is { } numbers
            && numbers.Length - count is 0 or 1
            && double.IsInteger(numbers[0])
            && numbers.All(number => Math.Abs(number) <= ReadLimits.Coordinate)
        )
        {
            return numbers;
        }

        Fault(DataErrors.InvalidRecord, $"The line should have {meaning}.");
        return new double[count];
    }

    // The list grows with what is there, so that a false count costs no memory.
    private float[] ReadValues(int count)
    {
        List<float> values = [];
        (int lastLength, int usualLength) = (0, 0);
        while (!Draft.IsFaulty && Lines.MoveToText())
        {
            var words = new Words(Lines.Text);
            for (ReadOnlySpan<char> word; !Draft.IsFaulty && !(word = words.Next()).IsEmpty; )
            {
                (usualLength, lastLength) = (lastLength, word.TrimStart('-').Length);
                AddValues(word, values);
            }

            if (values.Count > count)
            {
                Fault(DataErrors.CountMismatch, $"The file has more than the {count} values that its axes call for.");
            }
        }

        if (values.Count < count || (!Lines.IsEnded && lastLength < usualLength))
        {
            Fault(DataErrors.TruncatedRecord, $"The file is cut short at value {values.Count} of {count}.");
        }

        return [.. values];
    }

    private void AddValues(ReadOnlySpan<char> word, List<float> values)
    {
        if (NumberText.TryParse(word, out double value) && Math.Abs(value) < 1e30)
        {
            values.Add((float)value);
        }
        else if (
            NumberText.ParseList(LostSpace().Replace(BareExponent().Replace(word.ToString(), "E"), " "))
                is { Length: > 0 } several
            && !word.Contains(',')
            && several.All(each => Math.Abs(each) < 1e30)
        )
        {
            values.AddRange(several.Select(each => (float)each));
        }
        else
        {
            Fault(DataErrors.InvalidNumber, $"The value {Words.Quote(word)} is not a finite number.");
        }
    }
}
