using Qdf.Chemistry;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Fields;

/// <summary>One type of basis function, φ = D^(q-1) exp(-ζD²), shared by all atoms of an element.</summary>
internal sealed record BasisFunction(string Element, string Shell, int Q, double InitialZeta);

/// <summary>The types of basis function of a model, element by element.</summary>
internal sealed class OrbitalBasis
{
    // Subshells in the order in which they fill, each with the first atomic number that uses it. A p shell comes with
    // its s shell, as in split-valence basis sets.
    private static readonly (int Q, char Letter, int From)[] Subshells =
    [
        (1, 's', 1), (2, 's', 3), (2, 'p', 3), (3, 's', 11), (3, 'p', 11), (4, 's', 19), (4, 'p', 19), (3, 'd', 21),
        (5, 's', 37), (5, 'p', 37), (4, 'd', 39), (6, 's', 55), (6, 'p', 55), (5, 'd', 57), (4, 'f', 58),
        (7, 's', 87), (7, 'p', 87), (6, 'd', 89), (5, 'f', 90),
    ];

    private OrbitalBasis(BasisFunction[][] byElement)
    {
        Functions = [.. byElement.SelectMany(functions => functions)];
        Starts = Offsets.Of(byElement, functions => functions.Length);
        Widest = byElement.Max(functions => functions.Length);
    }

    public BasisFunction[] Functions { get; }

    /// <summary>As in the authors' orbital dictionary: C1s0, O2p3.</summary>
    public IReadOnlyList<string> Names => Array.ConvertAll(Functions, function => function.Element + function.Shell);

    /// <summary>Element e owns the types from Starts[e] up to Starts[e + 1].</summary>
    public int[] Starts { get; }

    /// <summary>The largest number of types that one element has.</summary>
    public int Widest { get; }

    /// <summary>Functions are multiplied by (1 - (D / Cutoff)²)², which is 1 for an infinite cutoff.</summary>
    public double Cutoff { get; private init; } = double.PositiveInfinity;

    /// <summary>Whether each function of each atom is scaled to unit length over the molecule's grid.</summary>
    public bool NormalizedOnGrid { get; private init; }

    public static OrbitalBasis For(QdfSettings settings, IReadOnlyList<string> elements) => settings.Preset == QdfPreset.Pair
        ? new([.. elements.Select(EvenTempered)]) { Cutoff = settings.BasisCutoff }
        : new([.. elements.Select(element => SplitValence(element, settings))]) { NormalizedOnGrid = settings.BasisNormalization == BasisNormalization.Grid };

    // 6-31G has 6 functions in each inner subshell and 3 + 1 in each outer one.
    private static BasisFunction[] SplitValence(string element, QdfSettings settings)
    {
        int inner = settings.BasisSet[0] - '0';
        int outer = settings.BasisSet[2..^1].Sum(digit => digit - '0');
        var shells = Subshells.Where(shell => shell.From <= Elements.AtomicNumber(element) && shell.Q <= settings.HighestShell).ToArray();
        int valenceFrom = shells.Last(shell => shell.Letter == 's').From;
        return
        [
            .. from shell in shells
               from n in Enumerable.Range(0, shell.From >= valenceFrom ? outer : inner)
               select new BasisFunction(element, $"{shell.Q}{shell.Letter}{n}", shell.Q, 1),
        ];
    }

    // Sixteen functions fill one 512-bit vector.
    private static BasisFunction[] EvenTempered(string element) =>
        [.. Ladder(element, q: 1, count: 7, lowest: 0.2, highest: 5), .. Ladder(element, q: 2, count: 9, lowest: 0.16, highest: 3.2)];

    private static IEnumerable<BasisFunction> Ladder(string element, int q, int count, double lowest, double highest) => Enumerable
        .Range(0, count)
        .Select(n => new BasisFunction(element, $"{q}s{n}", q, lowest * Math.Pow(highest / lowest, n / (count - 1.0))));
}
