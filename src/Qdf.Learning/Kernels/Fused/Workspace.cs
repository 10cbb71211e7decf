using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>Pinned buffers that go round from step to step, since fresh memory costs a page fault per 4 KB.</summary>
internal sealed class BufferPool
{
    private readonly ConcurrentStack<float[]>[] _bySize =
    [
        .. Enumerable.Range(0, 32).Select(_ => new ConcurrentStack<float[]>()),
    ];

    public float[] Rent(int length)
    {
        int size = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)length));
        return _bySize[size].TryPop(out float[]? buffer) ? buffer : Fresh.Pinned(1 << size);
    }

    public void Return(float[] buffer) => _bySize[BitOperations.Log2((uint)buffer.Length)].Push(buffer);
}

/// <summary>
/// Scratch matrices for one thread, aligned to cache lines and padded. Their contents start undefined.
/// </summary>
internal sealed unsafe class Workspace(BufferPool pool) : IDisposable
{
    private readonly List<float[]> _rented = [];

    public Matrix New(int rows, int columns)
    {
        int stride = Matrix.Padded(columns);
        float[] buffer = pool.Rent(checked((rows * stride) + Matrix.Padding));
        _rented.Add(buffer);
        return new Matrix(Matrix.Aligned((float*)Unsafe.AsPointer(ref buffer[0])), rows, columns, stride);
    }

    public Matrix Zeros(int rows, int columns)
    {
        Matrix matrix = New(rows, columns);
        matrix.Clear();
        return matrix;
    }

    /// <summary>The source itself, or a copy where it lacks the padding.</summary>
    public Matrix Padded(Matrix source)
    {
        if (source.IsPadded)
        {
            return source;
        }

        Matrix matrix = New(source.Rows, source.Columns);
        matrix.CopyFrom(source);
        return matrix;
    }

    public void Dispose()
    {
        _rented.ForEach(pool.Return);
        _rented.Clear();
    }
}
