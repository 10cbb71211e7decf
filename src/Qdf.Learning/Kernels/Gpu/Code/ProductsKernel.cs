namespace Qdf.Learning.Kernels.Gpu.Code;

/// <summary>A matrix as the links of a sparse product see it.</summary>
/// <param name="Rows">For each link.</param>
/// <param name="BlockWidth">The channels, or 1 for factors, which all channels share.</param>
internal readonly record struct Operand(Floats Values, Indices Rows, int Width, int BlockWidth)
{
    public long RowStart(int link) => (long)Rows[link] * Width;

    public long Place(long rowStart, int block, int channel) =>
        rowStart + (block * BlockWidth) + (BlockWidth == 1 ? 0 : channel);

    /// <summary>A term that leaves this matrix out has a negative block.</summary>
    public float At(long rowStart, int block, int channel) => block < 0 ? 1 : Values[Place(rowStart, block, channel)];
}

/// <summary>
/// target = start + Σ a × b × c, with a row of threads for each link. A product's slope in one factor is a product of
/// the others, so this is the backward pass too.
/// </summary>
/// <param name="Terms">Four blocks a term: of the target, a, b and c. Terms of one target block are neighbours.</param>
/// <param name="Start">Laid out like the target. It may be the target, or none for zeros.</param>
/// <param name="Shares">1 if threads meet in the target. They then add to it, and Start is not read.</param>
internal readonly record struct ProductsKernel(
    Operand Target,
    Operand A,
    Operand B,
    Operand C,
    Floats Start,
    Indices Terms,
    int TermCount,
    int FirstLink,
    int Channels,
    int Shares
) : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        int link = FirstLink + row;
        long target = Target.RowStart(link),
            a = A.RowStart(link),
            b = B.RowStart(link),
            c = C.RowStart(link);
        for (int channel = lane; channel < Channels; channel += lanes)
        {
            float sum = 0;
            for (int term = 0; term < TermCount; term++)
            {
                sum += Value(term, a, b, c, channel);
                if (EndsBlock(term))
                {
                    Put(Target.Place(target, Terms[4 * term], channel), sum);
                    sum = 0;
                }
            }
        }
    }

    public float Value(int term, long a, long b, long c, int channel) =>
        A.At(a, Terms[(4 * term) + 1], channel)
        * B.At(b, Terms[(4 * term) + 2], channel)
        * C.At(c, Terms[(4 * term) + 3], channel);

    public bool EndsBlock(int term) => term + 1 == TermCount || Terms[4 * (term + 1)] != Terms[4 * term];

    private void Put(long place, float sum)
    {
        if (Shares == 1)
        {
            Floats.AddShared(ref Target.Values[place], sum);
        }
        else
        {
            Target.Values[place] = Start.Exists ? Start[place] + sum : sum;
        }
    }
}

/// <summary>
/// target += Σ a × b × c over the channels too, which is the slope in the factors. Each lane sums its channels first,
/// so that few additions meet in one number.
/// </summary>
internal readonly record struct FactorSlopesKernel(ProductsKernel Of) : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        int link = Of.FirstLink + row;
        long target = Of.Target.RowStart(link),
            a = Of.A.RowStart(link),
            b = Of.B.RowStart(link),
            c = Of.C.RowStart(link);
        float sum = 0;
        for (int term = 0; term < Of.TermCount; term++)
        {
            for (int channel = lane; channel < Of.Channels; channel += lanes)
            {
                sum += Of.Value(term, a, b, c, channel);
            }

            if (Of.EndsBlock(term))
            {
                Floats.AddShared(ref Of.Target.Values[target + Of.Terms[4 * term]], sum);
                sum = 0;
            }
        }
    }
}
