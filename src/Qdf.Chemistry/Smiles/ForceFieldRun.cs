using System.Collections.Immutable;
using System.Globalization;
using System.Text;
using Qdf.Chemistry.OpenBabel;

namespace Qdf.Chemistry.Smiles;

/// <summary>A geometry of a fragment, and its force field energy once it has one.</summary>
internal sealed record Conformer(
    Fragment Fragment,
    ImmutableArray<QdfAtom> Atoms,
    double Energy = double.PositiveInfinity
);

/// <summary>Minimises many conformers in one obabel process.</summary>
internal sealed class ForceFieldRun(OpenBabelProgram program, string forceField, CancellationToken cancellation)
{
    // Open Babel keeps the last molecule's parameters for one that looks alike, as an isomer or another charge state
    // can.
    private static readonly string Separator =
        $"{MolBlock.Write("-", [new QdfAtom(8, 0, 0, 0)], new([], [0], [0]))}$$$$\n";

    /// <summary>The conformers that came back and pass their fragment's check.</summary>
    public List<Conformer> Minimize(IReadOnlyList<Conformer> starts, int steps)
    {
        if (starts.Count == 0)
        {
            return [];
        }

        // About thirty times what it takes.
        var limit = TimeSpan.FromSeconds(
            20 + (starts.Sum(start => Math.Pow(start.Atoms.Length + 10, 2)) * steps * 6e-6)
        );

        // Its own test of convergence stops at the first step that gains nothing, often half a kcal/mol early.
        string[] arguments =
        [
            "-isdf",
            "-oxyz",
            "-e",
            "--minimize",
            "--noh",
            "--ff",
            forceField,
            "--steps",
            $"{steps}",
            "--crit",
            "0",
            "--append",
            "Energy",
        ];
        OpenBabelResult result = program.Run(arguments, Input(starts), limit, cancellation);
        IGrouping<Fragment, Conformer>[] fragments = [.. starts.GroupBy(start => start.Fragment)];
        if (!result.Finished && fragments.Length > 1)
        {
            return [.. fragments.SelectMany(own => Minimize([.. own], steps))];
        }

        List<Conformer> relaxed = [.. Parse(result.Output, starts)];
        foreach (
            Fragment unanswered in fragments
                .Select(own => own.Key)
                .Except(relaxed.Select(conformer => conformer.Fragment))
        )
        {
            unanswered.Complaint = result.Complaint;
        }

        return relaxed.FindAll(conformer => conformer.Fragment.Check.Passes(conformer.Atoms));
    }

    private static string Input(IReadOnlyList<Conformer> starts)
    {
        var text = new StringBuilder();
        foreach ((int i, Conformer start) in starts.Index())
        {
            text.Append(i > 0 && starts[i - 1].Fragment != start.Fragment ? Separator : "");
            text.Append(
                MolBlock.Write(
                    $"{i}",
                    [.. start.Atoms.Select(atom => Fragment.Rounded(atom, default))],
                    start.Fragment.Table
                )
            );
            text.Append("$$$$\n");
        }

        return text.ToString();
    }

    // Each frame's title is its number and its energy. A last line without its ending may have been cut.
    private static IEnumerable<Conformer> Parse(string output, IReadOnlyList<Conformer> starts)
    {
        const StringSplitOptions Words = StringSplitOptions.RemoveEmptyEntries;
        string[][] lines = [.. output.Split('\n').SkipLast(1).Select(line => line.Split((char[]?)null, Words))];
        for (int i = 0; i < lines.Length; i++)
        {
            if (
                lines[i] is [var title, var energy, ..]
                && int.TryParse(title, NumberStyles.None, CultureInfo.InvariantCulture, out int n)
                && n < starts.Count
                && double.IsFinite(Number(energy))
            )
            {
                ImmutableArray<QdfAtom> atoms =
                [
                    .. lines.Skip(i + 1).TakeWhile(words => words.Length == 4).Select(Atom),
                ];
                yield return new Conformer(starts[n].Fragment, atoms, Number(energy));
            }
        }
    }

    private static QdfAtom Atom(string[] words) =>
        new(
            Elements.TryGetAtomicNumber(words[0], out int number) ? number : 0,
            Number(words[1]),
            Number(words[2]),
            Number(words[3])
        );

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
