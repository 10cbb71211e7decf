using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

internal sealed partial class OrcaOutput(SourceFile file) : JobOutputReader(file)
{
    private const string Banner = "O   R   C   A";

    [GeneratedRegex($@"(?<normal>ORCA TERMINATED NORMALLY|\$ +JOB NUMBER|COMPOUND JOB +[0-9])|{Banner}")]
    protected override partial Regex JobEnd { get; }

    // The table in atomic units that follows has the nuclear charges.
    [GeneratedRegex(
        @"CARTESIAN COORDINATES \(ANGSTROEM\).*\n.*\n((?![ \t]*---)(?<atom>.*\S.*)\n)+"
            + @"(\s+-+\n.*\(A\.U\.\)\n.*\n.* ZA .*\n( *[0-9]+ +\S+ +(?<nucleus>\S+).*\n)+)?",
        Lines
    )]
    protected override partial Regex Geometry { get; }

    public static bool Fits(SourceFile file) => file.Start.Contains(Banner);

    // MiniPrint and xtb print no settings, and then only the echo of the input has the charge.
    protected override Match FindState(string job, int number)
    {
        Match[] echoed = [.. Echoed().Matches(Text).AsEnumerable()];
        bool alike = echoed.DistinctBy(each => $"{each.Groups["charge"]} {each.Groups["multiplicity"]}").Count() == 1;
        return State().Matches(job).LastOrDefault() ?? echoed.ElementAtOrDefault(alike ? 0 : number) ?? Match.Empty;
    }

    protected override string[]? Atom(Match geometry, int row)
    {
        string line = geometry.Groups["atom"].Captures[row].Value;
        bool hasNoNucleus = NumberText.OrNaN(geometry.Groups["nucleus"].Captures.ElementAtOrDefault(row)?.Value) == 0;
        return hasNoNucleus || OrcaInput.IsGhost(line) ? null : WordsOf(line);
    }

    protected override JobEnergy FindEnergy(string job)
    {
        // QM/MM gives its parts first, each with its name in brackets.
        Match[] energies = OfLastGeometry(job, [.. Final().Matches(job).AsEnumerable()]);
        if (energies is not [.., var last] || !(last.Groups["method"].Success || Agree(energies)))
        {
            const string Unclear = "Several energies follow the last geometry. The molecule is read without one.";
            return new JobEnergy(energies.LastOrDefault()?.Index ?? job.Length, null, energies is [] ? null : Unclear);
        }

        // After TD-DFT or CIS the final energy is an excited state's. The ground state is read, as from Gaussian.
        Match[] excitations = OfLastGeometry(job, [.. Excitation().Matches(job).AsEnumerable(), last])[..^1];
        string? doubt =
            last.Groups["unconverged"].Success ? "The last SCF did not converge."
            : SeveralStates().IsMatch(job) ? "The job has several states, and its energy may not be the ground state's."
            : null;
        return new JobEnergy(
            last.Index,
            Math.Round(Value(last) - excitations.Select(Value).LastOrDefault(), 12),
            doubt
        );
    }

    [GeneratedRegex(
        @"Total Charge\s+Charge\s+\.+\s*(?<charge>-?\d+)\s+Multiplicity\s+Mult\s+\.+\s*(?<multiplicity>\d+)"
    )]
    private static partial Regex State();

    [GeneratedRegex(
        @"(?im)^\| *\d+> *(\* *[a-z]+ +(?<charge>[-+]?\d+) +|charge[ =]+(?<charge>[-+]?\d+).*\n?.*\bmult[ =]+)"
            + @"(?<multiplicity>\d+)"
    )]
    private static partial Regex Echoed();

    [GeneratedRegex(@"FINAL SINGLE POINT ENERGY(?<method> \(.*?\))?\s*(?<value>\S+)(?<unconverged>.*not fully conv)?")]
    private static partial Regex Final();

    [GeneratedRegex(@"DE\(CIS\)\s*=\s*(?<value>\S+)")]
    private static partial Regex Excitation();

    [GeneratedRegex(@"EOM-CCSD RESULTS|ADC\(2\) RESULTS|DE\(ROCIS\)|NROOTS= *([2-9]|[1-9][0-9])")]
    private static partial Regex SeveralStates();
}
