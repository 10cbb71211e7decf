using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Families.Grid;

/// <summary>The paper's basis. 6-31G has 6 functions in each inner subshell and 3 + 1 in each outer one.</summary>
internal static class SplitValenceBasis
{
    // Subshells in the order in which they fill, each with the first atomic number that uses it. A p shell comes with
    // its s shell, as in split-valence basis sets.
    private static readonly (int Q, char Letter, int From)[] Subshells =
    [
        (1, 's', 1),
        (2, 's', 3),
        (2, 'p', 3),
        (3, 's', 11),
        (3, 'p', 11),
        (4, 's', 19),
        (4, 'p', 19),
        (3, 'd', 21),
        (5, 's', 37),
        (5, 'p', 37),
        (4, 'd', 39),
        (6, 's', 55),
        (6, 'p', 55),
        (5, 'd', 57),
        (4, 'f', 58),
        (7, 's', 87),
        (7, 'p', 87),
        (6, 'd', 89),
        (5, 'f', 90),
    ];

    public static OrbitalBasis For(QdfSettings settings, IReadOnlyList<string> elements) =>
        new([.. elements.Select(element => Functions(element, settings))])
        {
            NormalizedOnGrid = settings.BasisNormalization == BasisNormalization.Grid,
        };

    private static BasisFunction[] Functions(string element, QdfSettings settings)
    {
        int inner = settings.BasisSet[0] - '0';
        int outer = settings.BasisSet[2..^1].Sum(digit => digit - '0');
        var shells = Subshells
            .Where(shell => shell.From <= Elements.AtomicNumber(element) && shell.Q <= settings.HighestShell)
            .ToArray();
        int valenceFrom = shells.Last(shell => shell.Letter == 's').From;
        return
        [
            .. from shell in shells
            from n in Enumerable.Range(0, shell.From >= valenceFrom ? outer : inner)
            select new BasisFunction(element, $"{shell.Q}{shell.Letter}{n}", shell.Q, 1),
        ];
    }
}
