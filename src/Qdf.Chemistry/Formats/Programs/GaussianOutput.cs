using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

internal sealed partial class GaussianOutput(SourceFile file) : JobOutputReader(file)
{
    private const string Unclear = "Several energies follow the last geometry, and nothing says which is its own.";

    [GeneratedRegex(@"(?<normal>Normal termination of)|(?<failed>Error termination(?! request))|Entering Gaussian")]
    protected override partial Regex JobEnd { get; }

    [GeneratedRegex(@"(Standard|Input|Z-Matrix) orientation:.*\n(.*\n){4}((?![ \t]*---)(?<atom>.*\S.*)\n)+", Lines)]
    protected override partial Regex Geometry { get; }

    public static bool Fits(SourceFile file) => Banner().IsMatch(file.Start);

    // Later lines are those of fragments or of ONIOM's model systems.
    protected override Match FindState(string job, int number) => State().Match(job);

    // A dummy atom has the element -1, a probe 0 and an edge of a cell -2. A ghost has the type 1000.
    protected override string[]? Atom(Match geometry, int row) =>
        WordsOf(geometry.Groups["atom"].Captures[row].ValueSpan) switch
        {
            [_, "-1" or "0", ..] or [_, _, "1000", _, _, _] => null,
            [_, var z, .. { Length: 3 or 4 } rest] => [z == "-2" ? "Tv" : z, .. rest[^3..]],
            _ => [],
        };

    protected override JobEnergy FindEnergy(string job)
    {
        // No SCF of an ONIOM job is that of the whole molecule at the job's level.
        if (Oniom().Matches(job) is [.., var oniom])
        {
            return new JobEnergy(oniom.Index, Value(oniom), Name: "OniomEnergy");
        }

        Match[] all = [.. Scf().Matches(job).Where(match => match.Groups["value"].Success)];
        all = all is [] ? [.. SemiEmpirical().Matches(job).AsEnumerable()] : all;
        Match[] converged = Array.FindAll(OfLastGeometry(job, all), match => !match.Groups["unconverged"].Success);

        // Numerical derivatives go on with SCFs in a field or at other places. The archive entry has the real one.
        double archived = Value(Archived().Match(Archive().Match(job).Value.Replace("\n ", "")));
        bool isStable = job.Contains("wavefunction is stable");
        Match? energy = all.LastOrDefault(match => Math.Abs(Value(match) - archived) < 1e-7)
            ?? (converged is [.., var last] && (isStable || Agree(converged)) ? last : null);
        string? doubt =
            all is [] ? null
            : converged is [] ? "The last SCF did not converge."
            : energy is null ? $"{Unclear} The molecule is read without one."
            : null;

        // Gaussian reports each method beyond the SCF in a way of its own.
        string name = BeyondScf().IsMatch(job) ? "ScfEnergy" : MoleculeDraft.Energy;
        int place = (energy ?? all.LastOrDefault())?.Index ?? job.Length;
        return new JobEnergy(place, energy is null ? null : Value(energy), doubt, name);
    }

    [GeneratedRegex(@"(?i)^ *(Entering Gaussian System|Entering Link 1 =|Gaussian, Inc\.)", Lines)]
    private static partial Regex Banner();

    [GeneratedRegex(@"Charge\s*=\s*(?<charge>-?[0-9]+)\s+Multiplicity\s*=\s*(?<multiplicity>[0-9]+)")]
    private static partial Regex State();

    // The first branch passes over the fragments of a counterpoise job.
    [GeneratedRegex(
        @"Counterpoise: doing .*fragment(?s:.*?)(Counterpoise:? corrected|\z)"
            + @"|(?<unconverged>criterion not met\.\s+)?SCF Done:\s+E\(\S+\)\s*=\s*(?<value>\S+)"
    )]
    private static partial Regex Scf();

    [GeneratedRegex(@"^ *Energy= *(?<value>\S+) +NIter=", Lines)]
    private static partial Regex SemiEmpirical();

    [GeneratedRegex(@"ONIOM: extrapolated energy\s*=\s*(?<value>\S+)")]
    private static partial Regex Oniom();

    [GeneratedRegex(@" 1[\\|]1[\\|][^@]*")]
    private static partial Regex Archive();

    [GeneratedRegex(@"[\\|]HF=(?<value>[-0-9.]+)[\\|]")]
    private static partial Regex Archived();

    [GeneratedRegex(
        @"EUMP2|\bE2\(|E\((Corr|CORR|MP2)\)|Total Energy, E\(|Counterpoise:? corrected|MCSCF conv|\(0 K\)="
    )]
    private static partial Regex BeyondScf();
}
