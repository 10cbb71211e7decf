using System.Numerics;

namespace Qdf.Learning.Kernels;

/// <summary>
/// Points of several molecules, regrouped into blocks of near ones, so that a kernel can pass over what is out of a
/// block's reach. A molecule's last block is filled up with copies of a point.
/// </summary>
internal sealed class PointCloud
{
    public const int BlockSize = 64;

    public PointCloud(IReadOnlyList<Vector3[]> molecules)
    {
        BlockStarts = [0, .. molecules.Select(points => (points.Length + BlockSize - 1) / BlockSize)];
        for (int m = 0; m < molecules.Count; m++)
        {
            BlockStarts[m + 1] += BlockStarts[m];
        }

        (Sources, Coordinates, Spheres) = (new int[Count], new float[3 * Count], new Vector4[BlockStarts[^1]]);
        Array.Fill(Sources, -1);
        foreach ((int m, Vector3[] points) in molecules.Index())
        {
            int[] order = NearTogether(points);
            order.CopyTo(Sources, BlockStarts[m] * BlockSize);
            for (int first = 0; first < order.Length; first += BlockSize)
            {
                Fill(
                    BlockStarts[m] + (first / BlockSize),
                    points,
                    order.AsSpan(first, Math.Min(BlockSize, order.Length - first))
                );
            }
        }
    }

    /// <summary>Molecule m owns the blocks from BlockStarts[m] up to BlockStarts[m + 1].</summary>
    public int[] BlockStarts { get; }

    public int Count => BlockStarts[^1] * BlockSize;

    /// <summary>For each point, its place among those given for its molecule, or −1 if it only fills a block.</summary>
    public int[] Sources { get; }

    /// <summary>[blocks, 3, BlockSize].</summary>
    public float[] Coordinates { get; }

    /// <summary>For each block, a centre and a radius that hold its points.</summary>
    public Vector4[] Spheres { get; }

    /// <summary>The points in the order of a Z curve.</summary>
    public static int[] NearTogether(Vector3[] points)
    {
        static long Spread(float cell)
        {
            long bits = (long)cell & 0xFFFF;
            bits = (bits | (bits << 16)) & 0xFF0000FF;
            bits = (bits | (bits << 8)) & 0xF00F00F00F;
            bits = (bits | (bits << 4)) & 0xC30C30C30C3;
            return (bits | (bits << 2)) & 0x249249249249;
        }

        Vector3 low = points.Aggregate(new Vector3(float.MaxValue), Vector3.Min);
        float scale = 65_535 / (points.Aggregate(low, Vector3.Max) - low + Vector3.One).Length();
        long[] keys = Array.ConvertAll(points, point =>
        {
            Vector3 cell = scale * (point - low);
            return Spread(cell.X) | (Spread(cell.Y) << 1) | (Spread(cell.Z) << 2);
        });
        int[] order = [.. Enumerable.Range(0, points.Length)];
        Array.Sort(keys, order);
        return order;
    }

    private void Fill(int block, Vector3[] points, ReadOnlySpan<int> members)
    {
        (Vector3 low, Vector3 high) = (points[members[0]], points[members[0]]);
        for (int n = 0, first = 3 * block * BlockSize; n < BlockSize; n++, first++)
        {
            Vector3 point = points[members[Math.Min(n, members.Length - 1)]];
            (Coordinates[first], Coordinates[first + BlockSize], Coordinates[first + (2 * BlockSize)]) = (
                point.X,
                point.Y,
                point.Z
            );
            (low, high) = (Vector3.Min(low, point), Vector3.Max(high, point));
        }

        Spheres[block] = new Vector4((low + high) / 2, Vector3.Distance(low, high) / 2);
    }
}
