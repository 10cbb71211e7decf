using Qdf.Chemistry;

namespace Qdf.Learning.Training;

/// <summary>
/// A label so far from what its composition suggests that it is likelier a placeholder, or in another unit.
/// </summary>
internal sealed record SuspectLabel(LabelledMolecule Example, int Target, double Expected)
{
    // Nine in ten labels set the yardstick. For a normal distribution this is 16 standard deviations.
    private const double Yardsticks = 10;

    // With fewer, a fit passes through too many of the labels.
    private const int FewestForAnElement = 5;

    /// <summary>
    /// In any part of the data, judged by training molecules alone. Lone atoms are references and never suspect.
    /// </summary>
    public static SuspectLabel[] Find(TrainingData data, IEnumerable<LabelledMolecule> judges, string[] elements)
    {
        LabelledMolecule[] all = [.. data.All.Where(example => !example.Molecule.IsLoneAtom)];
        LabelledMolecule[] fitted = [.. judges.Where(example => !example.Molecule.IsLoneAtom)];
        int training = fitted.Length;
        if (!data.Rules.SetsWildLabelsAside || training < FewestForAnElement * Math.Max(3, elements.Length))
        {
            return [];
        }

        QdfMolecule[] molecules = Array.ConvertAll(all, example => example.Molecule);
        (double[] Terms, bool GrowsWithSize, double Limit) Fit(int t, bool growsWithSize)
        {
            double[] labels = Array.ConvertAll(fitted, example => example.Labels[t]);
            var fit = new CompositionFit(
                Array.ConvertAll(fitted, example => example.Molecule),
                elements,
                growsWithSize
            );
            double[] terms = fit.LeastDeviations(labels);
            double yardstick = labels
                .Zip(fit.Predict(terms), (label, expected) => Math.Abs(label - expected))
                .Order()
                .ElementAt(training * 9 / 10);

            // Where composition explains everything, rounding is no yardstick.
            bool exact = yardstick < 1e-9 * labels.Select(Math.Abs).Order().ElementAt(training / 2) || yardstick == 0;
            return (terms, growsWithSize, exact ? double.PositiveInfinity : Yardsticks * yardstick);
        }

        // Errors add up, so a molecule larger than nine in ten gets more room.
        double large = fitted.Select(example => example.Molecule.AtomCount).Order().ElementAt(training * 9 / 10);
        return
        [
            .. from t in Enumerable.Range(0, data.Targets.Count)
            let fit = new[] { Fit(t, growsWithSize: true), Fit(t, growsWithSize: false) }.MinBy(fit => fit.Limit)
            let expected = new CompositionFit(molecules, elements, fit.GrowsWithSize).Predict(fit.Terms)
            from m in Enumerable.Range(0, all.Length)
            where Math.Abs(all[m].Labels[t] - expected[m]) > fit.Limit * Math.Max(1, molecules[m].AtomCount / large)
            select new SuspectLabel(all[m], t, expected[m]),
        ];
    }
}
