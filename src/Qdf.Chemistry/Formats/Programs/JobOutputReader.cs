using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// The last energy in an output of Gaussian or ORCA, with the geometry that it was computed for. Open Babel is not
/// used: it rounds both, and can give the first geometry of an ORCA job.
/// </summary>
internal sealed partial class JobOutputReader(ProgramFormat format, string text, MoleculeDraft draft, string path)
    : RecordReader(draft)
{
    private const RegexOptions Lines = RegexOptions.Multiline | RegexOptions.ExplicitCapture;

    protected override SourceLocation Location => new(path);

    protected override bool ReadRecord()
    {
        if (AtEnd)
        {
            return false;
        }

        AtEnd = true;
        Match? energy = Last(Energy());
        Match? geometry = (format == ProgramFormat.OrcaOutput ? OrcaGeometry() : GaussianGeometry())
            .Matches(text)
            .LastOrDefault(block => energy is null || block.Index < energy.Index);
        Draft.Start(geometry is null ? 0 : LineOf(geometry));
        Draft.LengthUnit = LengthUnit.Angstrom;
        if (Last(Ending())?.Groups["normal"].Success != true)
        {
            Draft.Fault(
                DataErrors.TruncatedRecord,
                "The calculation did not end normally, so its results may not be final.",
                0
            );
        }
        else if (geometry is not null)
        {
            ReadAtoms(geometry);
            int? Whole(Regex pattern) =>
                NumberText.TryInteger(Last(pattern)?.Groups["value"].Value, out int value) ? value : null;
            (Draft.Charge, Draft.Multiplicity) = (Whole(Charge()), Whole(Multiplicity()));
            ReadEnergy(energy);
        }

        return true;
    }

    private Match? Last(Regex pattern) => pattern.Matches(text).LastOrDefault();

    private int LineOf(Capture place) => text.AsSpan(0, place.Index).Count('\n') + 1;

    private void ReadAtoms(Match geometry)
    {
        int line = LineOf(geometry.Groups["atom"].Captures[0]);
        foreach (Capture row in geometry.Groups["atom"].Captures)
        {
            // Gaussian numbers its rows, and gives dummy atoms the element -1 and the edges of a cell -2.
            switch (format, row.Value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            {
                case (ProgramFormat.GaussianOutput, [_, "-1", ..]):
                    break;
                case (ProgramFormat.GaussianOutput, [_, "-2", _, var x, var y, var z]):
                    Draft.Cell.AddEdge(x, y, z, line);
                    break;
                case (ProgramFormat.GaussianOutput, [_, var element, _, var x, var y, var z]):
                    Draft.AddAtom(element, x, y, z, line);
                    break;
                case (ProgramFormat.OrcaOutput, [var element, var x, var y, var z]):
                    Draft.AddAtom(element, x, y, z, line);
                    break;
                default:
                    Draft.Fault(
                        DataErrors.InvalidRecord,
                        $"{Words.Quote(row.ValueSpan.Trim())} is not an atom of this format.",
                        line
                    );
                    break;
            }

            line++;
        }
    }

    private void ReadEnergy(Match? energy)
    {
        if (energy is not null)
        {
            // Gaussian reports each method beyond the SCF in a way of its own.
            string name =
                format == ProgramFormat.GaussianOutput && BeyondScf().IsMatch(text)
                    ? "ScfEnergy"
                    : MoleculeDraft.Energy;
            double value = NumberText.TryParse(energy.Groups["value"].ValueSpan, out double number)
                ? number
                : double.NaN;
            Draft.Labels.Offer(name, value, EnergyUnits.Hartree, LineOf(energy));
        }
    }

    [GeneratedRegex(
        @"(?<normal>Normal termination of Gaussian|ORCA TERMINATED NORMALLY)|Error termination|SCF Done|FINAL SINGLE POINT"
    )]
    private static partial Regex Ending();

    [GeneratedRegex(@"(Standard|Input|Z-Matrix) orientation:.*\n(.*\n){4}((?![ \t]*---)(?<atom>.*\S.*)\n)+", Lines)]
    private static partial Regex GaussianGeometry();

    [GeneratedRegex(@"CARTESIAN COORDINATES \(ANGSTROEM\).*\n.*\n((?![ \t]*---)(?<atom>.*\S.*)\n)+", Lines)]
    private static partial Regex OrcaGeometry();

    // Gaussian's lines for fragments go on after the multiplicity.
    [GeneratedRegex(
        @"(Charge\s*=(?=.*Multiplicity\s*=\s*[0-9]+( in supermolecule)?\s*?$)|Total Charge\s+Charge\s+\.+)\s*(?<value>-?[0-9]+)",
        Lines
    )]
    private static partial Regex Charge();

    [GeneratedRegex(
        @"(Charge\s*=.*Multiplicity\s*=|Multiplicity\s+Mult\s+\.+)\s*(?<value>[1-9][0-9]*)( in supermolecule)?\s*?$",
        Lines
    )]
    private static partial Regex Multiplicity();

    [GeneratedRegex(@"(SCF Done:\s+E\(\S+\)\s*=|FINAL SINGLE POINT ENERGY( \(.*\))?)\s*(?<value>\S+)", Lines)]
    private static partial Regex Energy();

    [GeneratedRegex(@"EUMP2|E2\(|E\(Corr\)|E\(CORR\)|Total Energy, E\(|ONIOM: extrapolated|Counterpoise corrected")]
    private static partial Regex BeyondScf();
}
