using System.Text.RegularExpressions;
using Qdf.Chemistry.Densities;

namespace Qdf.Chemistry.Formats;

/// <summary>Gaussian's cube format: two comments, the origin, three axes, the atoms, and one value a voxel.</summary>
internal sealed partial class CubeReader(MoleculeDraft draft, LineReader lines)
{
    private const int KeptPoints = 32_768;
    private const double Bohr = LengthUnits.AngstromsPerBohr;

    public static IEnumerable<QdfMolecule> Read(SourceFile file)
    {
        var draft = file.Lines.Move() ? new MoleculeDraft(file, 1) : throw file.Empty();
        (VoxelGrid grid, List<double> charges) = new CubeReader(draft, file.Lines).ReadCube();
        double volume = grid.VoxelVolume / Math.Pow(Bohr, 3);
        var raw = new RawDensity(grid.Values, grid.Position, _ => volume)
        {
            Charges = charges,
            MostPoints = KeptPoints,
        };
        return draft.Finish(null) is { } bare && WithDensity(bare, raw, grid, file.Context) is { } read ? [read] : [];
    }

    /// <summary>The molecule with these values as its density, or null after reporting why they cannot be.</summary>
    public static QdfMolecule? WithDensity(QdfMolecule molecule, RawDensity raw, VoxelGrid? grid, ReadContext context)
    {
        QdfMolecule inFile = molecule with { Source = new(molecule.Source!.Path) };
        if (molecule.Atoms.Any(atom => !FreeAtom.Has(atom.AtomicNumber)))
        {
            return context.Reporter.LeaveOut(inFile, InvalidDensity, "Densities are read for I and elements up to Kr.");
        }

        const string Periodic =
            "It goes on across the faces of its box, as in a periodic cell. Only molecules are read.";
        DensityPoint[] points = DensitySampler.Draw(raw, molecule.Atoms);
        var survey = new DensitySurvey(raw, points, molecule);
        if ((survey.Problem ?? (grid?.WrapsAround(survey.Factor) == true ? Periodic : null)) is { } problem)
        {
            return context.Reporter.LeaveOut(inFile, InvalidDensity, problem);
        }

        if ((float)survey.Factor is not 1 and float factor)
        {
            const string Cause = "By their size the values are per cubic Angstrom, and are converted.";
            context.Reporter.WarnOf("densities per cubic Angstrom", inFile.Source, Cause);
            points = Array.ConvertAll(points, point => point with { Value = factor * point.Value });
            grid = grid is null ? null : grid with { Values = Array.ConvertAll(grid.Values, value => factor * value) };
        }

        grid = context.Options.KeepsGrids ? grid : null;
        return molecule with { Density = new(molecule.Atoms, survey.AtomElectrons, points) { Grid = grid } };
    }

    [GeneratedRegex(@"(?i)(?<=\bcharge\s*[=:]\s*)[-+]?[0-9]{1,2}(?![.0-9])")]
    private static partial Regex StatedCharge();

    // Fortran drops the E from an exponent of three digits, and the space before a minus sign where a field is full.
    [GeneratedRegex(@"(?<=[0-9])(?=-[0-9]{3}(?![0-9.]))")]
    private static partial Regex BareExponent();

    [GeneratedRegex(@"(?<=[0-9])(?=-)")]
    private static partial Regex LostSpace();

    private static QdfPoint Point(double[] numbers) => new(numbers[1], numbers[2], numbers[3]);

    private (VoxelGrid Grid, List<double> Charges) ReadCube()
    {
        string comments = $"{lines.Text} {(lines.Move() ? lines.Text : "")}";
        draft.Charge = NumberText.Integer(StatedCharge().Match(comments).Value);
        double[] first = HeaderLine(4, "the number of atoms and the origin");
        if (first is [< 0, ..] or [_, _, _, _, > 1])
        {
            draft.Fault(InvalidDensity, "The file holds orbitals, or several values a voxel. Write the density alone.");
        }

        // A negative count is the format's sign for Angstrom.
        double[][] axes = [.. "xyz".Select(_ => HeaderLine(4, "the number of voxels along an axis and its step"))];
        draft.LengthUnit = axes[0][0] < 0 ? LengthUnit.Angstrom : LengthUnit.Bohr;
        List<double> charges = [];
        while (charges.Count < first[0] && draft.AllowsAtoms((long)first[0]))
        {
            double[] atom = HeaderLine(5, "an atomic number, a charge and three coordinates");
            draft.AddAtom(atom[0], Point(atom[1..]));
            charges.Add(atom[1]);
        }

        QdfPoint Scaled(double[] numbers) => draft.AngstromsPerUnit * Point(numbers);
        int[] counts = [.. axes.Select(axis => (int)Math.Abs(axis[0]))];
        var grid = new VoxelGrid(Scaled(first), [.. axes.Select(Scaled)], counts, []);
        double voxels = grid.Counts.Aggregate(1.0, (product, count) => product * count);
        if (voxels > ReadLimits.Voxels)
        {
            draft.Fault(LimitExceeded, $"The cube has more voxels than the limit of {ReadLimits.Voxels}.", 4);
        }
        else if (voxels == 0 || !(grid.VoxelVolume > 1e-12))
        {
            draft.Fault(InvalidRecord, "The three axes span no volume.", 4);
        }

        return (grid with { Values = ReadValues((int)voxels) }, charges);
    }

    // Zeros after a fault.
    private double[] HeaderLine(int count, string meaning)
    {
        double[] numbers = (lines.MoveToText() ? NumberText.ParseList(lines.Text) : null) ?? [];
        bool fits = numbers.Length - count is 0 or 1 && double.IsInteger(numbers[0]);
        if (!fits || !numbers.All(number => Math.Abs(number) <= ReadLimits.Coordinate))
        {
            string cause = lines.AtEnd ? "The file ends where it" : "The line";
            draft.Fault(lines.AtEnd ? TruncatedRecord : InvalidRecord, $"{cause} should have {meaning}.");
        }

        return draft.IsFaulty ? new double[count] : numbers;
    }

    // The list grows with what is there, so that a false count costs no memory.
    private float[] ReadValues(int count)
    {
        List<float> values = [];
        (int lastLength, int usualLength) = (0, 0);
        while (!draft.IsFaulty && values.Count <= count && lines.MoveToText())
        {
            for (var words = new Words(lines.Text); words.Next() is { IsEmpty: false } word; )
            {
                (usualLength, lastLength) = (lastLength, word.TrimStart('-').Length);
                foreach (double value in NumberText.TryParse(word, out double one) ? [one] : Several(word).AsSpan())
                {
                    values.Add((float)value);
                    if (!(Math.Abs(value) < 1e30))
                    {
                        draft.Fault(InvalidNumber, $"The value {Quote(word)} is not a finite number.");
                    }
                }
            }
        }

        if (values.Count > count)
        {
            draft.Fault(CountMismatch, $"The file has more than the {count} values that its axes call for.");
        }
        else if (values.Count < count || (!lines.IsEnded && lastLength < usualLength))
        {
            draft.Fault(TruncatedRecord, $"The file is cut short at value {values.Count} of {count}.");
        }

        return [.. values];
    }

    private static double[] Several(ReadOnlySpan<char> word) =>
        Array.ConvertAll(LostSpace().Split(BareExponent().Replace($"{word}", "E")), each =>
            NumberText.OrNaN(each.Replace(',', '?'))
        );
}
