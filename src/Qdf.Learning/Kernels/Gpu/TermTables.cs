using System.Runtime.CompilerServices;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>
/// The terms of a sparse product as its kernel reads them, for each of the four matrices as the target.
/// </summary>
internal static class TermTables
{
    /// <summary>The matrices, by their places.</summary>
    public const int Sums = 0,
        X = 1,
        Y = 2,
        Factors = 3;

    private static readonly ConditionalWeakTable<ProductTerm[], int[][]> Known = [];

    /// <summary>The three matrices whose product goes to the target.</summary>
    public static int Source(int target, int n) => (target + 1 + n) % 4;

    public static int[] Of(ProductTerm[] terms, int target) =>
        Known.GetValue(terms, _ => [.. Enumerable.Range(0, 4).Select(each => Table(terms, each))])[target];

    private static int[] Table(ProductTerm[] terms, int target) =>
        [
            .. from term in terms
            let blocks = new[] { term.To, term.X ?? -1, term.Y ?? -1, term.Factor ?? -1 }
            where blocks[target] >= 0
            orderby blocks[target]
            from matrix in new[] { target, Source(target, 0), Source(target, 1), Source(target, 2) }
            select blocks[matrix],
        ];
}
