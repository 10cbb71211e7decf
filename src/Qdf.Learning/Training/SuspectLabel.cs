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
    /// In any part of the data, judged by the training part alone. Lone atoms are references and never suspect.
    /// </summary>
    public static SuspectLabel[] Find(TrainingData data, string[] elements)
    {
        LabelledMolecule[] all = [.. data.All.Where(example => !example.Molecule.IsLoneAtom)];
        int training = data.Train.Count(example => !example.Molecule.IsLoneAtom);
        if (!data.Rules.SetsWildLabelsAside || training < FewestForAnElement * Math.Max(3, elements.Length))
        {
            return [];
        }

        QdfMolecule[] molecules = Array.ConvertAll(all, example => example.Molecule);
        (double[] Expected, double Limit) Fit(int t, bool growsWithSize)
        {
            double[] labels = Array.ConvertAll(all[..training], example => example.Labels[t]);
            double[] terms = new CompositionFit(molecules[..training], elements, growsWithSize).LeastDeviations(labels);
            double[] expected = new CompositionFit(molecules, elements, growsWithSize).Predict(terms);
            double yardstick = labels
                .Zip(expected, (label, fitted) => Math.Abs(label - fitted))
                .Order()
                .ElementAt(training * 9 / 10);

            // Where composition explains everything, rounding is no yardstick.
            bool exact = yardstick < 1e-9 * labels.Select(Math.Abs).Order().ElementAt(training / 2) || yardstick == 0;
            return (expected, exact ? double.PositiveInfinity : Yardsticks * yardstick);
        }

        // Errors add up, so a molecule larger than nine in ten gets more room.
        double large = molecules[..training]
            .Select(molecule => molecule.AtomCount)
            .Order()
            .ElementAt(training * 9 / 10);
        return
        [
            .. from t in Enumerable.Range(0, data.Targets.Count)
            let fit = new[] { Fit(t, growsWithSize: true), Fit(t, growsWithSize: false) }.MinBy(fit => fit.Limit)
            from m in Enumerable.Range(0, all.Length)
            where Math.Abs(all[m].Labels[t] - fit.Expected[m]) > fit.Limit * Math.Max(1, molecules[m].AtomCount / large)
            select new SuspectLabel(all[m], t, fit.Expected[m]),
        ];
    }
}
