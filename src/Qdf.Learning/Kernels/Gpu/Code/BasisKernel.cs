namespace Qdf.Learning.Kernels.Gpu.Code;

/// <summary>
/// φ = D^(q − 1) exp(−ζD²) times the envelope, for (point, atom) entries. Every element has Width types, so an entry's
/// sums are row PointAndElement of a matrix of that width.
/// </summary>
internal readonly record struct BasisRows(
    Indices Element,
    Indices PointAndElement,
    Floats LogDistance,
    Floats MinusSquare,
    Floats LogEnvelope,
    Floats Powers,
    Floats Zeta,
    int Entries,
    int Width
)
{
    public float Phi(int entry, int type) =>
        MathF.Exp(LogEnvelope[entry] + (Powers[type] * LogDistance[entry]) + (Zeta[type] * MinusSquare[entry]));

    public long Place(int entry, int k) => ((long)PointAndElement[entry] * Width) + k;
}

/// <summary>Adds each entry's functions to its point's sums.</summary>
internal readonly record struct BasisKernel(BasisRows Basis, Floats Sums) : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        for (int k = lane; k < Basis.Width; k += lanes)
        {
            Floats.AddShared(ref Sums[Basis.Place(row, k)], Basis.Phi(row, (Basis.Element[row] * Basis.Width) + k));
        }
    }
}

/// <summary>
/// Adds the gradient in ζ. A row is one element in a run of entries, since an addition for each entry would queue at
/// the few types.
/// </summary>
internal readonly record struct BasisSlopesKernel(BasisRows Basis, Floats Gradient, Floats ByZeta, int Elements)
    : IGpuKernel
{
    public const int RunLength = 64;

    public void Run(int row, int lane, int lanes)
    {
        int element = row % Elements,
            first = row / Elements * RunLength;
        for (int k = lane; k < Basis.Width; k += lanes)
        {
            int type = (element * Basis.Width) + k;
            float sum = 0;
            for (int entry = first; entry < Math.Min(first + RunLength, Basis.Entries); entry++)
            {
                if (Basis.Element[entry] == element)
                {
                    sum += Gradient[Basis.Place(entry, k)] * Basis.Phi(entry, type) * Basis.MinusSquare[entry];
                }
            }

            Floats.AddShared(ref ByZeta[type], sum);
        }
    }
}
