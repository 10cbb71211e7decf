using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>A row-major view of floats that someone else owns: a CPU tensor or a <see cref="Workspace"/>.</summary>
internal readonly unsafe struct Matrix(float* data, int rows, int columns, int stride)
{
    /// <summary>Workspace rows are padded to a multiple of this, so that kernels of any width need no remainder loop.</summary>
    public const int Padding = 16;

    public float* Data { get; } = data;

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public int Stride { get; } = stride;

    public int Length => Rows * Stride;

    public bool Exists => Data != null;

    public float* this[int row] => Data + ((long)row * Stride);

    public static int Padded(int columns) => (columns + Padding - 1) / Padding * Padding;

    /// <summary>Views a contiguous CPU tensor, with its last dimension as the columns.</summary>
    public static Matrix Of(Tensor tensor)
    {
        long length = tensor.NumberOfElements;
        int columns = (int)tensor.size(-1);
        float* data = length == 0 ? null : (float*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(tensor.bytes));
        return new Matrix(data, (int)(length / columns), columns, columns);
    }

    public Matrix Slice(int firstRow, int count) => new(this[firstRow], count, Columns, Stride);

    public void Clear() => NativeMemory.Clear(Data, (nuint)((long)Rows * Stride * sizeof(float)));

    /// <summary>Copies the source's rows and zeroes this matrix's padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTransposedFrom(Matrix source)
    {
        const int Band = 16;
        nint step = source.Stride;
        for (int first = 0; first < Columns; first += Band)
        {
            int count = Math.Min(Band, Columns - first);
            for (int r = 0; r < Rows; r++)
            {
                float* to = this[r] + first, from = source[first] + r;
                for (int c = 0; c < count; c++, from += step)
                {
                    to[c] = *from;
                }
            }
        }

        for (int r = 0; r < Rows && Stride > Columns; r++)
        {
            new Span<float>(this[r] + Columns, Stride - Columns).Clear();
        }
    }
}
