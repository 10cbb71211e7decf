using Qdf.Chemistry.OpenBabel;

namespace Qdf.Chemistry.Smiles;

/// <summary>Finds low minima for each of some fragments, which share their obabel processes and nothing else.</summary>
internal static class ConformerSearch
{
    public const string Preferred = "MMFF94";

    private const int RankingSteps = 40;
    private const int PolishingSteps = 250;
    private const int MostRounds = 10;
    private const double Settled = 0.01;

    private static readonly (string ForceField, int Seed)[] Attempts = [(Preferred, 1), (Preferred, 2), ("UFF", 1)];

    /// <param name="count">The most that a fragment gets.</param>
    public static void Run(
        IReadOnlyList<Fragment> fragments,
        int count,
        OpenBabelProgram program,
        CancellationToken cancellation
    )
    {
        foreach ((string forceField, int seed) in Attempts)
        {
            var run = new ForceFieldRun(program, forceField, cancellation);
            List<Conformer> starts =
            [
                .. fragments
                    .Where(fragment => fragment.Found is [])
                    .SelectMany(fragment =>
                        new Embedder(fragment.Graph, fragment.Check, cancellation)
                            .Conformers(seed, count)
                            .Select(at => new Conformer(fragment, at))
                    ),
            ];
            List<Conformer> ranked = [.. Lowest(run.Minimize(starts, RankingSteps), 2 * count)];
            foreach (
                Conformer minimum in Lowest(
                    count == 1 ? Polish(run, ranked) : Different(run.Minimize(ranked, 2 * PolishingSteps)),
                    count
                )
            )
            {
                minimum.Fragment.Found.Add(minimum.Atoms);
                minimum.Fragment.ForceField = forceField;
            }

            // A cage fixes the configuration of its nitrogen, whichever toolkit's way the SMILES has it.
            foreach (Fragment fragment in fragments.Where(fragment => fragment.Found is []))
            {
                fragment.Graph.Centres.RemoveAll(centre => centre.IsDisputed);
            }
        }
    }

    private static IEnumerable<Conformer> Lowest(IEnumerable<Conformer> conformers, int count) =>
        conformers.GroupBy(each => each.Fragment).SelectMany(own => own.OrderBy(each => each.Energy).Take(count));

    // Equal energies are taken for one conformer, or its mirror image.
    private static List<Conformer> Different(List<Conformer> minima) =>
        minima.FindAll(each =>
            !minima
                .TakeWhile(other => other != each)
                .Any(other => other.Fragment == each.Fragment && Math.Abs(other.Energy - each.Energy) < Settled)
        );

    // A step costs the square of the atoms. Beyond a hundred, all molecules get about the same time.
    private static int Rounds(Conformer conformer) =>
        Math.Min(MostRounds, MostRounds * 100 * 100 / (conformer.Atoms.Length * conformer.Atoms.Length));

    // Goes on with the best of each fragment until a round gains nothing.
    private static List<Conformer> Polish(ForceFieldRun run, List<Conformer> starts)
    {
        List<Conformer> moving = [.. Lowest(run.Minimize(starts, PolishingSteps / 2), 1)],
            reached = [.. moving];
        for (int round = 0; moving.Count > 0; round++)
        {
            Dictionary<Fragment, double> before = moving.ToDictionary(each => each.Fragment, each => each.Energy);
            List<Conformer> after = run.Minimize(moving, PolishingSteps);
            reached.AddRange(after);
            moving = after.FindAll(each => each.Energy < before[each.Fragment] - Settled && round + 1 < Rounds(each));
        }

        return reached;
    }
}
