using Qdf.Learning.Kernels;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.General;

/// <summary>
/// The real spherical harmonics Y of one angular momentum l, whose squares sum to 1. Two bonded atoms need them to see
/// a torsion of period 360° / l: d functions for the twist between two planes, and f functions for a methyl group's.
/// </summary>
internal sealed class Harmonics
{
    private static readonly float Root3 = MathF.Sqrt(3),
        Root15 = MathF.Sqrt(15),
        Root3Eighths = MathF.Sqrt(3f / 8),
        Root5Eighths = MathF.Sqrt(5f / 8);

    private readonly ProductTerm[] _monomials;
    private readonly float[] _coefficients;
    private readonly int _channelDivisor;

    private Harmonics(string name, int channelDivisor, params (float Coefficient, string Monomial)[][] functions)
    {
        (Name, Components, _channelDivisor) = (name, functions.Length, channelDivisor);
        (Contractions, Spread) = (ProductTerm.Contractions(Components), ProductTerm.Spread(Components));
        string[] monomials = [.. functions.SelectMany(terms => terms).Select(term => term.Monomial).Distinct()];
        _monomials = [.. monomials.Select(ProductOfAxes)];
        _coefficients =
        [
            .. from monomial in monomials
            from terms in functions
            select terms.FirstOrDefault(term => term.Monomial == monomial).Coefficient,
        ];
    }

    public static Harmonics[] All { get; } =
    [
        new(
            "d",
            channelDivisor: 2,
            [(1, "zz"), (-0.5f, "xx"), (-0.5f, "yy")],
            [(Root3 / 2, "xx"), (-Root3 / 2, "yy")],
            [(Root3, "xy")],
            [(Root3, "xz")],
            [(Root3, "yz")]
        ),
        new(
            "f",
            channelDivisor: 4,
            [(1, "zzz"), (-1.5f, "xxz"), (-1.5f, "yyz")],
            [(4 * Root3Eighths, "xzz"), (-Root3Eighths, "xxx"), (-Root3Eighths, "xyy")],
            [(4 * Root3Eighths, "yzz"), (-Root3Eighths, "xxy"), (-Root3Eighths, "yyy")],
            [(Root15 / 2, "xxz"), (-Root15 / 2, "yyz")],
            [(Root15, "xyz")],
            [(Root5Eighths, "xxx"), (-3 * Root5Eighths, "xyy")],
            [(3 * Root5Eighths, "xxy"), (-Root5Eighths, "yyy")]
        ),
    ];

    public string Name { get; }

    /// <summary>2l + 1</summary>
    public int Components { get; }

    public ProductTerm[] Contractions { get; }

    public ProductTerm[] Spread { get; }

    /// <summary>How many sets of them an atom has.</summary>
    public int Channels(QdfSettings settings) => (settings.Channels + _channelDivisor - 1) / _channelDivisor;

    /// <summary>[rows, 2l + 1], of unit vectors.</summary>
    public Tensor Of(Tensor u, IKernels kernels)
    {
        Tensor monomials = kernels.RowByRow(_monomials, 1, u, u, factors: _monomials[0].Factor is null ? null : u);
        return monomials.mm(_coefficients.ToTensor(u.device, _monomials.Length, Components));
    }

    private static ProductTerm ProductOfAxes(string axes, int to) =>
        new(to, axes[0] - 'x', axes[1] - 'x', axes.Length > 2 ? axes[2] - 'x' : null);
}
