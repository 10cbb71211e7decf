using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// Products of matrices that fit the cache, one register tile at a time. B and C must be padded. Each row of C is
/// summed in the same order wherever it stands, so a molecule's result does not depend on its batch.
/// </summary>
internal static unsafe class MatrixProduct<T>
    where T : struct, ILanes<T>
{
    public const int TileRows = 6;

    // Half of the smallest first-level cache.
    private const int StripFloats = 4096;

    private interface ITileWidth
    {
        static abstract int Vectors { get; }
    }

    // Of a tile, in vectors.
    private static int Widest => T.ManyRegisters ? 4 : 2;

    /// <summary>C = AB, or C += AB.</summary>
    public static void Multiply(Matrix c, Matrix a, Matrix b, bool add = false) =>
        Tiles(c, a.Data, a.Stride, 1, b, add);

    /// <summary>C = AᵀB, or C += AᵀB.</summary>
    public static void MultiplyTransposed(Matrix c, Matrix a, Matrix b, bool add = false) =>
        Tiles(c, a.Data, 1, a.Stride, b, add);

    /// <summary>C = AᵀA.</summary>
    public static void Gram(Matrix c, Matrix a) => Symmetric(c, a, a);

    /// <summary>
    /// C = AᵀB where that is known to be symmetric, so that what lies above the diagonal's tiles is a copy.
    /// </summary>
    public static void Symmetric(Matrix c, Matrix a, Matrix b)
    {
        const int Side = Matrix.Padding;
        Tiles(c, a.Data, 1, a.Stride, b, add: false, lower: true);
        for (int first = Side; first < c.Columns; first += Side)
        {
            int count = Math.Min(Side, c.Columns - first);
            c.Part(0, first, first, count).CopyTransposedFrom(c.Part(first, count, 0, first));
        }
    }

    [SkipLocalsInit]
    [MethodImpl(Compiled.Alone)]
    private static void Tiles(Matrix c, float* a, nint rowStep, nint depthStep, Matrix b, bool add, bool lower = false)
    {
        int width = Matrix.Padded(c.Columns);

        // Rows that lie a multiple of 512 bytes apart share a few sets of the cache, and evict each other.
        bool crowded = b.Stride % 128 == 0 && c.Rows >= 4 * TileRows && b.Rows * Widest * T.Count <= StripFloats;
        float* room = stackalloc float[StripFloats + Matrix.Padding];
        for (int column = 0; column < width; )
        {
            int left = (width - column) / T.Count;

            // Five vectors go as 3 + 2: a tile of one has too few sums to keep the multipliers busy.
            int vectors = Math.Min(left == 5 ? 3 : left, Widest);
            Matrix strip = b.Part(0, b.Rows, column, vectors * T.Count);
            strip = crowded ? Together(strip, Matrix.Aligned(room)) : strip;
            for (int row = lower ? column / Matrix.Padding * Matrix.Padding : 0; row < c.Rows; row += TileRows)
            {
                int wanted = lower ? Math.Min(vectors, (Matrix.Padded(row + TileRows) - column) / T.Count) : vectors;
                delegate* <float*, nint, int, float*, nint, nint, float*, nint, int, bool, void> tile =
                    wanted == 4 ? &Tile<Four>
                    : wanted == 3 ? &Tile<Three>
                    : wanted == 2 ? &Tile<Two>
                    : &Tile<One>;
                tile(
                    c[row] + column,
                    c.Stride,
                    c.Rows - row - 1,
                    a + (row * rowStep),
                    rowStep,
                    depthStep,
                    strip.Data,
                    strip.Stride,
                    b.Rows,
                    add
                );
            }

            column += vectors * T.Count;
        }
    }

    [MethodImpl(Compiled.Alone)]
    private static Matrix Together(Matrix strip, float* room)
    {
        var copy = new Matrix(room, strip.Rows, strip.Columns, strip.Columns);
        for (int r = 0; r < strip.Rows; r++)
        {
            for (int k = 0; k < strip.Columns; k += T.Count)
            {
                T.Load(strip[r] + k).Store(copy[r] + k);
            }
        }

        return copy;
    }

    // Rows past the last one repeat it: they compute and store the same values again.
    [MethodImpl(Compiled.Alone)]
    private static void Tile<TWidth>(
        float* c,
        nint cStride,
        int lastRow,
        float* a,
        nint rowStep,
        nint depthStep,
        float* b,
        nint bStride,
        int depth,
        bool add
    )
        where TWidth : struct, ITileWidth
    {
        nint r1 = Math.Min(1, lastRow),
            r2 = Math.Min(2, lastRow),
            r3 = Math.Min(3, lastRow),
            r4 = Math.Min(4, lastRow),
            r5 = Math.Min(5, lastRow);
        Row<TWidth> c0 = default,
            c1 = default,
            c2 = default,
            c3 = default,
            c4 = default,
            c5 = default;
        if (add)
        {
            c0.Load(c);
            c1.Load(c + (r1 * cStride));
            c2.Load(c + (r2 * cStride));
            c3.Load(c + (r3 * cStride));
            c4.Load(c + (r4 * cStride));
            c5.Load(c + (r5 * cStride));
        }

        // The next tile's part of C is seldom in the cache, and arrives while this one computes.
        for (int r = TileRows; Sse.IsSupported && r < 2 * TileRows; r++)
        {
            for (int k = 0; k < TWidth.Vectors * T.Count; k += Matrix.Padding)
            {
                Sse.Prefetch0(c + (r * cStride) + k);
            }
        }

        nint a1 = r1 * rowStep,
            a2 = r2 * rowStep,
            a3 = r3 * rowStep,
            a4 = r4 * rowStep,
            a5 = r5 * rowStep;
        for (; depth > 0; depth--, a += depthStep, b += bStride)
        {
            Row<TWidth> factors = default;
            factors.Load(b);
            c0.Add(T.All(a[0]), ref factors);
            c1.Add(T.All(a[a1]), ref factors);
            c2.Add(T.All(a[a2]), ref factors);
            c3.Add(T.All(a[a3]), ref factors);
            c4.Add(T.All(a[a4]), ref factors);
            c5.Add(T.All(a[a5]), ref factors);
        }

        c0.Store(c);
        c1.Store(c + (r1 * cStride));
        c2.Store(c + (r2 * cStride));
        c3.Store(c + (r3 * cStride));
        c4.Store(c + (r4 * cStride));
        c5.Store(c + (r5 * cStride));
    }

    // One row of a tile. The JIT keeps its fields in registers and removes the ones that the width does not use.
    private struct Row<TWidth>
        where TWidth : struct, ITileWidth
    {
        private T _0,
            _1,
            _2,
            _3;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Load(float* source)
        {
            _0 = T.Load(source);
            if (TWidth.Vectors > 1)
            {
                _1 = T.Load(source + T.Count);
            }
            if (TWidth.Vectors > 2)
            {
                _2 = T.Load(source + (2 * T.Count));
            }
            if (TWidth.Vectors > 3)
            {
                _3 = T.Load(source + (3 * T.Count));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(T factor, ref Row<TWidth> row)
        {
            _0.AddProduct(factor, row._0);
            if (TWidth.Vectors > 1)
            {
                _1.AddProduct(factor, row._1);
            }
            if (TWidth.Vectors > 2)
            {
                _2.AddProduct(factor, row._2);
            }
            if (TWidth.Vectors > 3)
            {
                _3.AddProduct(factor, row._3);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(float* destination)
        {
            _0.Store(destination);
            if (TWidth.Vectors > 1)
            {
                _1.Store(destination + T.Count);
            }
            if (TWidth.Vectors > 2)
            {
                _2.Store(destination + (2 * T.Count));
            }
            if (TWidth.Vectors > 3)
            {
                _3.Store(destination + (3 * T.Count));
            }
        }
    }

    private struct One : ITileWidth
    {
        public static int Vectors => 1;
    }

    private struct Two : ITileWidth
    {
        public static int Vectors => 2;
    }

    private struct Three : ITileWidth
    {
        public static int Vectors => 3;
    }

    private struct Four : ITileWidth
    {
        public static int Vectors => 4;
    }
}
