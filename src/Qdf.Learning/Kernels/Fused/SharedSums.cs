namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// A matrix that several threads add to. Each has zeros of its own for the rows that it reaches, and these are added up
/// in a fixed order, so a result does not depend on their timing.
/// </summary>
internal sealed unsafe class SharedSums<T>(Matrix total, int shares, BufferPool pool)
    where T : struct, ILanes<T>
{
    private readonly Part?[] _parts = new Part?[shares];

    /// <summary>What a share adds to.</summary>
    /// <param name="rows">The row of each link. Null if no other share has the same rows.</param>
    public Matrix For(int share, int[]? rows, int firstLink, int endLink)
    {
        if (rows is null || shares == 1 || !total.Exists)
        {
            return total;
        }

        (int lowest, int highest) = (rows[firstLink], rows[firstLink]);
        foreach (int row in rows.AsSpan(firstLink..endLink))
        {
            (lowest, highest) = (Math.Min(lowest, row), Math.Max(highest, row));
        }

        return Own(share, lowest, highest + 1);
    }

    /// <summary>For a share that reaches every row.</summary>
    public Matrix For(int share) => shares == 1 || !total.Exists ? total : Own(share, 0, total.Rows);

    public void AddUp(ThreadTeam team)
    {
        if (_parts[0] is null)
        {
            return;
        }

        team.ForRows(total.Rows, total.Columns, (first, end) =>
        {
            foreach (Part part in _parts.OfType<Part>())
            {
                int from = Math.Max(first, part.First),
                    rows = Math.Max(0, Math.Min(end, part.End) - from);
                VectorMath<T>.Mix(total[from], 1, total[from], 1, part.Sums[from], rows * total.Stride);
            }
        });
        Array.ForEach(_parts, part => part?.Workspace.Dispose());
    }

    private Matrix Own(int share, int first, int end)
    {
        var workspace = new Workspace(pool);
        float* zeros = workspace.Zeros(1, (end - first) * total.Stride).Data;
        Matrix sums = new Matrix(zeros, end - first, total.Columns, total.Stride).Slice(-first, end);
        _parts[share] = new Part(first, end, sums, workspace);
        return sums;
    }

    private sealed record Part(int First, int End, Matrix Sums, Workspace Workspace);
}
