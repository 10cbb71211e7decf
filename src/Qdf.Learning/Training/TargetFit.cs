using System.Text.RegularExpressions;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>Least-squares fits of labels to the composition of the molecules, in double precision.</summary>
internal sealed partial class TargetFit(IReadOnlyList<QdfMolecule> molecules, IReadOnlyList<string> elements)
{
    private readonly double[] _counts = Count(molecules, elements);

    /// <summary>
    /// The target with element terms, and the spread that they leave as its scale. Under Auto, it grows with size
    /// if the numbers of the elements explain it clearly better than their shares do, or if all molecules have one size.
    /// </summary>
    public QdfTarget Describe(string name, string? unit, double[] labels, Pooling pooling)
    {
        (double[] Terms, double Spread) sum = Fit(labels, growsWithSize: true), mean = Fit(labels, growsWithSize: false);
        double range = labels.Max() - labels.Min();
        bool seemsToGrow = sum.Spread < 0.85 * mean.Spread || molecules.All(molecule => molecule.AtomCount == molecules[0].AtomCount);
        bool grows = pooling == Pooling.Auto ? seemsToGrow && !OrbitalEnergy().IsMatch(name) : pooling == Pooling.Sum;
        (double[] terms, double spread) = grows ? sum : mean;

        // A handful of molecules can be fitted exactly, which says nothing about the next one.
        double scale = spread > 1e-7 * range ? spread : range / 10;
        return new QdfTarget(name, unit, grows) { ElementTerms = [.. terms], Scale = range > 0 ? scale : 1 };
    }

    /// <summary>The target with element terms that also take up what they can of the residuals.</summary>
    public QdfTarget Shift(QdfTarget target, double[] residuals) => target with
    {
        ElementTerms = [.. target.ElementTerms.Zip(Fit(residuals, target.GrowsWithSize).Terms, (term, change) => term + change)],
    };

    /// <summary>The smallest terms that fit best, and the root mean square of what they leave.</summary>
    private (double[] Terms, double Spread) Fit(double[] labels, bool growsWithSize)
    {
        using var scope = NewDisposeScope();

        // Cloned into aligned memory: on a managed array, the last bits of a product depend on its address.
        Tensor x = tensor(_counts).clone().view(labels.Length, -1), y = tensor(labels).clone();
        x = growsWithSize ? x : x / x.sum(1, keepdim: true);
        Tensor terms = linalg.pinv(x, 1e-9).mv(y);
        return ([.. terms.data<double>()], (y - x.mv(terms)).square().mean().sqrt().item<double>());
    }

    // A small or narrow data set can mislead the fit, and these are known not to grow.
    [GeneratedRegex("homo(?![a-z])|lumo|gap(?![a-z])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OrbitalEnergy();

    private static double[] Count(IReadOnlyList<QdfMolecule> molecules, IReadOnlyList<string> elements)
    {
        Dictionary<int, int> column = elements.Index().ToDictionary(entry => Elements.AtomicNumber(entry.Item), entry => entry.Index);
        double[] counts = new double[molecules.Count * elements.Count];
        for (int m = 0; m < molecules.Count; m++)
        {
            foreach (QdfAtom atom in molecules[m].Atoms)
            {
                counts[(m * elements.Count) + column[atom.AtomicNumber]]++;
            }
        }

        return counts;
    }
}
