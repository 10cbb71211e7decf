namespace Qdf.Learning.Kernels;

/// <summary>
/// result[To] += factors[Factor] × x[X] × y[Y], channel by channel. Each number names a block of columns.
/// </summary>
/// <param name="X">Null to leave x out of the product, and likewise for the other two.</param>
internal sealed record ProductTerm(int To, int? X = null, int? Y = null, int? Factor = null)
{
    public static ProductTerm[] Same { get; } = [new(To: 0, X: 0)];

    /// <summary>x times its link's one factor.</summary>
    public static ProductTerm[] Weighted { get; } = [new(To: 0, X: 0, Factor: 0)];

    /// <summary>x times y.</summary>
    public static ProductTerm[] Product { get; } = [new(To: 0, X: 0, Y: 0)];

    /// <summary>x·y, where each is one vector.</summary>
    public static ProductTerm[] Dot { get; } =
    [.. Enumerable.Range(0, 3).Select(k => new ProductTerm(To: 0, X: k, Y: k))];

    /// <summary>For features x and y of a pair's atoms, and f of its direction: x·f, x·y and y·f.</summary>
    public static ProductTerm[] Contractions(int components) =>
        [
            .. Enumerable
                .Range(0, components)
                .SelectMany<int, ProductTerm>(k =>
                    [new(To: 0, X: k, Factor: k), new(To: 1, X: k, Y: k), new(To: 2, Y: k, Factor: k)]
                ),
        ];

    /// <summary>x times each of its link's factors.</summary>
    public static ProductTerm[] Spread(int components) =>
        [.. Enumerable.Range(0, components).Select(k => new ProductTerm(To: k, X: 0, Factor: k))];
}

/// <summary>
/// Sums of products along the links of a graph. Rows are cut into blocks of channels, such as the three components of
/// some vectors. Every link takes a row of x, a row of y and its own row of factors, and adds all terms to a row of the
/// result.
/// </summary>
/// <param name="Rows">Of the result.</param>
/// <param name="Channels">The columns of a block.</param>
internal sealed record SparseProducts(int Links, int Rows, int Channels, ProductTerm[] Terms)
{
    /// <summary>Each link's row of the result. Null, here and below, for the row with the link's own number.</summary>
    public BatchArray<int>? To { get; init; }

    public BatchArray<int>? X { get; init; }

    public BatchArray<int>? Y { get; init; }

    /// <summary>Where each row of x is taken by so many links in a row, so no other link has that row.</summary>
    public int? LinksPerX { get; init; }

    public int Blocks => Terms.Max(term => term.To) + 1;
}
