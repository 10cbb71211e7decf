using Qdf.Chemistry.OpenBabel;

namespace Qdf.Chemistry.Smiles;

/// <summary>Finds a low minimum for each of some fragments, which share their obabel processes and nothing else.</summary>
internal static class ConformerSearch
{
    public const string Preferred = "MMFF94";

    private const int RankingSteps = 40;
    private const int PolishingSteps = 250;
    private const int MostRounds = 10;
    private const double Settled = 0.01;

    private static readonly (string ForceField, int Seed)[] Attempts = [(Preferred, 1), (Preferred, 2), ("UFF", 1)];

    public static void Run(IReadOnlyList<Fragment> fragments, OpenBabelProgram program, CancellationToken cancellation)
    {
        foreach ((string forceField, int seed) in Attempts)
        {
            var run = new ForceFieldRun(program, forceField, cancellation);
            List<Conformer> starts =
            [
                .. fragments.Where(fragment => fragment.Atoms is null).SelectMany(fragment =>
                    new Embedder(fragment.Graph, fragment.Check, cancellation).Conformers(seed).Select(at => new Conformer(fragment, at))),
            ];
            foreach (Conformer best in Lowest(Polish(run, [.. Lowest(run.Minimize(starts, RankingSteps), 2)]), 1))
            {
                (best.Fragment.Atoms, best.Fragment.ForceField) = (best.Atoms, forceField);
            }
        }
    }

    private static IEnumerable<Conformer> Lowest(IEnumerable<Conformer> conformers, int count) =>
        conformers.GroupBy(each => each.Fragment).SelectMany(own => own.OrderBy(each => each.Energy).Take(count));

    // Goes on with the best of each fragment until a round gains nothing.
    private static List<Conformer> Polish(ForceFieldRun run, List<Conformer> starts)
    {
        List<Conformer> moving = [.. Lowest(run.Minimize(starts, PolishingSteps / 2), 1)], reached = [.. moving];
        for (int round = 0; round < MostRounds && moving.Count > 0; round++)
        {
            Dictionary<Fragment, double> before = moving.ToDictionary(each => each.Fragment, each => each.Energy);
            List<Conformer> after = run.Minimize(moving, PolishingSteps);
            reached.AddRange(after);
            moving = after.FindAll(each => each.Energy < before[each.Fragment] - Settled);
        }

        return reached;
    }
}
