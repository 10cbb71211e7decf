using Qdf.Chemistry;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>Fits of values to the composition of some molecules, in double precision.</summary>
/// <param name="growsWithSize">Whether a term counts for each atom, or for each element's share of the atoms.</param>
internal sealed class CompositionFit(
    IReadOnlyList<QdfMolecule> molecules,
    IReadOnlyList<string> elements,
    bool growsWithSize
)
{
    private const double RankTolerance = 1e-9;

    private readonly double[] _counts = Count(molecules, elements);

    /// <summary>How many independent terms the formulas determine.</summary>
    public int Rank
    {
        get
        {
            using var scope = NewDisposeScope();
            double[] singular = [.. linalg.svdvals(Design()).data<double>()];
            return singular.Count(value => value > RankTolerance * singular[0]);
        }
    }

    /// <summary>The smallest terms that fit best, and the root mean square of what they leave.</summary>
    /// <param name="free">Which elements may have a term. Null for all.</param>
    public (double[] Terms, double Spread) LeastSquares(double[] values, bool[]? free = null)
    {
        using var scope = NewDisposeScope();
        Tensor x = free is null ? Design() : Design() * tensor(free),
            y = tensor(values).clone();
        Tensor terms = linalg.pinv(x, RankTolerance).mv(y);
        return ([.. terms.data<double>()], (y - x.mv(terms)).square().mean().sqrt().item<double>());
    }

    /// <summary>Terms with the least absolute error, which a few wild values cannot drag along.</summary>
    public double[] LeastDeviations(double[] values)
    {
        const int Reweightings = 30;
        using var scope = NewDisposeScope();
        Tensor x = Design(),
            y = tensor(values).clone(),
            terms = tensor(LeastSquares(values).Terms).clone();
        for (int n = 0; n < Reweightings; n++)
        {
            using var step = NewDisposeScope();
            Tensor residuals = y - x.mv(terms),
                sizes = residuals.abs();
            Tensor weighted = x.t() / (sizes + (0.1 * sizes.median()) + 1e-100);
            terms.add_(linalg.pinv(weighted.mm(x), 1e-13).mv(weighted.mv(residuals)));
        }

        return [.. terms.data<double>()];
    }

    /// <summary>What the terms give for each molecule.</summary>
    public double[] Predict(IEnumerable<double> terms)
    {
        using var scope = NewDisposeScope();
        return [.. Design().mv(tensor(terms.ToArray()).clone()).data<double>()];
    }

    private static double[] Count(IReadOnlyList<QdfMolecule> molecules, IReadOnlyList<string> elements)
    {
        Dictionary<int, int> column = elements
            .Index()
            .ToDictionary(entry => Elements.AtomicNumber(entry.Item), entry => entry.Index);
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

    // Cloned into aligned memory: on a managed array, the last bits of a product depend on its address.
    private Tensor Design()
    {
        Tensor x = tensor(_counts).clone().view(molecules.Count, -1);
        return growsWithSize ? x : x / x.sum(1, keepdim: true);
    }
}
