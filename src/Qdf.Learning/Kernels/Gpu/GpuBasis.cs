using Qdf.Learning.Fields;
using Qdf.Learning.Kernels.Gpu.Code;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>Sums basis functions without a row for each (point, atom) entry.</summary>
internal sealed class GpuBasis(GpuKernels owner, BasisEntries entries, Tensor zeta, Tensor? mean) : GpuOperation(owner)
{
    private readonly OrbitalBasis _basis = entries.Basis;
    private BasisRows _rows;

    /// <summary>Pair's basis is such a one. The paper's are not.</summary>
    public static bool Takes(OrbitalBasis basis) =>
        !basis.NormalizedOnGrid && basis.Functions.Length == Elements(basis) * basis.Widest;

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        long runs = (_rows.Entries + BasisSlopesKernel.RunLength - 1) / BasisSlopesKernel.RunLength;
        var kernel = new BasisSlopesKernel(_rows, Gpu.Floats(gradient), Gpu.Floats(sumOf(0)), Elements(_basis));
        Gpu.Launch(kernel, runs * Elements(_basis), _basis.Widest);
        return [null];
    }

    protected override Tensor Result(bool keep)
    {
        _rows = new BasisRows(
            Gpu.Read(entries.Element),
            Gpu.Read(entries.PointAndElement),
            Gpu.Read(entries.LogDistance),
            Gpu.Read(entries.MinusSquare),
            Gpu.Read(entries.LogEnvelope),
            Gpu.Read(entries.Powers),
            Gpu.Floats(zeta),
            entries.Element.Length,
            _basis.Widest
        );
        Tensor sums = zeros(entries.Points, _basis.Functions.Length, device: Gpu.Device);
        Gpu.Launch(new BasisKernel(_rows, Gpu.Floats(sums)), _rows.Entries, _basis.Widest);
        return mean is null ? sums : sums.sub_(mean);
    }

    private static int Elements(OrbitalBasis basis) => basis.Starts.Length - 1;
}
