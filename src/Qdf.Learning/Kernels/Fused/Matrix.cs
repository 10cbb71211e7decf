using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>A row-major view of floats that someone else owns: a CPU tensor or a <see cref="Workspace"/>.</summary>
internal readonly unsafe struct Matrix(float* data, int rows, int columns, int stride)
{
    /// <summary>
    /// Workspace rows are padded to a multiple of this, so that kernels of any width need no remainder loop.
    /// </summary>
    public const int Padding = 16;

    public float* Data { get; } = data;

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public int Stride { get; } = stride;

    public int Length => Rows * Stride;

    public bool Exists => Data != null;

    /// <summary>
    /// Whether kernels can work on it in place. A tensor is when its width is a multiple of the padding.
    /// </summary>
    public bool IsPadded => Stride == Padded(Columns);

    public float* this[int row] => Data + ((long)row * Stride);

    public static int Padded(int columns) => (columns + Padding - 1) / Padding * Padding;

    /// <summary>The start of the next cache line, at most <see cref="Padding"/> floats on.</summary>
    public static float* Aligned(float* data) => (float*)(((nint)data + 63) & ~(nint)63);

    /// <summary>Views a contiguous CPU tensor, with its last dimension as the columns.</summary>
    public static Matrix Of(Tensor tensor)
    {
        (int count, int columns) = (checked((int)tensor.Count()), tensor.Columns());
        return new Matrix(count == 0 ? null : (float*)tensor.Address(), count / columns, columns, columns);
    }

    public Matrix Slice(int firstRow, int count) => new(this[firstRow], count, Columns, Stride);

    /// <summary>The same memory in another padded shape, for scratch space.</summary>
    public Matrix Reshaped(int rows, int columns) => new(Data, rows, columns, Padded(columns));

    /// <summary>A block that keeps this stride. Only products and transposed copies can take it.</summary>
    public Matrix Part(int firstRow, int rows, int firstColumn, int columns) =>
        new(this[firstRow] + firstColumn, rows, columns, Stride);

    public void Clear() => NativeMemory.Clear(Data, (nuint)((long)Rows * Stride * sizeof(float)));

    /// <summary>Copies the source's rows and zeroes this matrix's padding.</summary>
    [MethodImpl(Compiled.Alone)]
    public void CopyFrom(Matrix source)
    {
        if (Stride == Columns && source.Stride == Columns)
        {
            NativeMemory.Copy(source.Data, Data, (nuint)((long)Rows * Stride * sizeof(float)));
            return;
        }

        for (int r = 0; r < Rows; r++)
        {
            var row = new Span<float>(this[r], Stride);
            new ReadOnlySpan<float>(source[r], Columns).CopyTo(row);
            row[Columns..].Clear();
        }
    }

    [MethodImpl(Compiled.Alone)]
    public void CopyTransposedFrom(Matrix source)
    {
        int rows = Avx.IsSupported ? Rows & ~3 : 0,
            columns = Columns & ~7;
        nint from = source.Stride,
            to = Stride;

        // In strips of a cache line, each of which is filled at once: the rows lie too far apart to stay in the cache.
        for (int strip = 0; strip < columns; strip += Padding)
        {
            float* block = source[strip],
                target = Data + strip;
            bool whole = strip + Padding <= columns;
            for (int r = 0; r < rows; r += 4, block += 4, target += 4 * to)
            {
                TransposeBlock(block, from, target, to);
                if (whole)
                {
                    TransposeBlock(block + (8 * from), from, target + 8, to);
                }
            }
        }

        // The edges, and the padding.
        for (int r = 0, width = Padded(Columns); r < Rows; r++)
        {
            for (int c = r < rows ? columns : 0; c < width; c++)
            {
                this[r][c] = c < Columns ? source[c][r] : 0;
            }
        }
    }

    // Eight rows of four become four rows of eight.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeBlock(float* block, nint from, float* target, nint to)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<float> Two(float* row, nint from) =>
            Vector256.Create(Vector128.Load(row), Vector128.Load(row + (4 * from)));

        Vector256<float> a = Two(block, from),
            b = Two(block + from, from),
            c = Two(block + (2 * from), from),
            d = Two(block + (3 * from), from);
        (a, b, c, d) = (Avx.UnpackLow(a, c), Avx.UnpackLow(b, d), Avx.UnpackHigh(a, c), Avx.UnpackHigh(b, d));
        Avx.Store(target, Avx.UnpackLow(a, b));
        Avx.Store(target + to, Avx.UnpackHigh(a, b));
        Avx.Store(target + (2 * to), Avx.UnpackLow(c, d));
        Avx.Store(target + (3 * to), Avx.UnpackHigh(c, d));
    }
}
