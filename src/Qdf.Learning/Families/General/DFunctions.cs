using Qdf.Learning.Families.Polar;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.General;

/// <summary>The five real d functions of each point's direction û. Their squares sum to 1.</summary>
internal sealed class DFunctions
{
    public const int Components = 5;

    // xx, yy, zz, xy, xz and yz.
    private static readonly ProductTerm[] Outer =
    [
        .. Lobe.Symmetric.Select((axes, n) => new ProductTerm(To: n, X: axes.Row, Y: axes.Column)),
    ];

    private static readonly float Root3 = MathF.Sqrt(3);

    // A row for each of those, and a column for z², x² − y², xy, xz and yz.
    // csharpier-ignore
    private static readonly float[] Harmonics =
    [
        -0.5f, Root3 / 2,  0,     0,     0,
        -0.5f, -Root3 / 2, 0,     0,     0,
        1,     0,          0,     0,     0,
        0,     0,          Root3, 0,     0,
        0,     0,          0,     Root3, 0,
        0,     0,          0,     0,     Root3,
    ];

    public DFunctions(PolarGeometry geometry, IKernels kernels)
    {
        Tensor u = geometry.PointDirections;
        Shapes = kernels.RowByRow(Outer, 1, u, u).mm(Harmonics.ToTensor(u.device, Outer.Length, Components));
        Weights = kernels.Scaled(Shapes, geometry.PointEnvelopes);
    }

    /// <summary>[points, 5]</summary>
    public Tensor Shapes { get; }

    /// <summary>The same times each point's weight w.</summary>
    public Tensor Weights { get; }
}
