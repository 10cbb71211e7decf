namespace Qdf.Learning.Kernels.Gpu.Code;

/// <summary>
/// A GPU kernel: its fields are the arguments, and <see cref="Run"/> is what one thread does. Threads share nothing but
/// atomic sums, so a plain loop can run them. The build compiles this folder to PTX, so it uses no class and no
/// tensor, and a struct within another fills a multiple of 8 bytes, which both compilers lay out alike.
/// </summary>
internal interface IGpuKernel
{
    /// <summary>A row has several lanes, which take its columns in turn so that they read side by side.</summary>
    void Run(int row, int lane, int lanes);
}

/// <summary>The threads of one launch: 2 to the power of LaneBits for each row.</summary>
internal readonly record struct Grid(int Rows, int LaneBits)
{
    public const int BlockSize = 256;

    public int Blocks => (int)((((long)Rows << LaneBits) + BlockSize - 1) / BlockSize);

    public void Run<T>(T kernel, int block, int threadInBlock)
        where T : struct, IGpuKernel
    {
        long row = (((long)block * BlockSize) + threadInBlock) >> LaneBits;
        if (row < Rows)
        {
            kernel.Run((int)row, threadInBlock & ((1 << LaneBits) - 1), 1 << LaneBits);
        }
    }
}
