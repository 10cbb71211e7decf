namespace Qdf.Learning.Kernels.Gpu.Code;

/// <summary>
/// Where each row's finds go in a list. A kernel runs twice: first without the list, to count them, and again once the
/// counts have been summed up.
/// </summary>
/// <param name="Starts">A zero, and then a number for each row.</param>
internal readonly record struct Finds(Indices Starts, Indices List)
{
    public bool AreKept => List.Exists;

    public int First(int row) => AreKept ? Starts[row] : 0;

    public void End(int row, int end)
    {
        if (!AreKept)
        {
            Starts.Set(row + 1, end);
        }
    }
}

internal readonly record struct Triple(float X, float Y, float Z)
{
    public float SquaredLength => (X * X) + (Y * Y) + (Z * Z);

    public static Triple At(Floats numbers, long first) => new(numbers[first], numbers[first + 1], numbers[first + 2]);

    public static Triple operator +(Triple a, Triple b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Triple operator -(Triple a, Triple b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Triple operator *(float factor, Triple a) => new(factor * a.X, factor * a.Y, factor * a.Z);
}

/// <summary>
/// Each atom's edges, among the sites of the 27 cubes around it. The arguments are those of a SiteBatch.
/// </summary>
/// <param name="Ends">Two atoms an edge.</param>
internal readonly record struct EdgesKernel(
    Indices Owners,
    Indices AtomStarts,
    Indices SiteStarts,
    Indices OwnSites,
    Indices Keys,
    Indices Ranks,
    Floats Positions,
    Finds Ends,
    Floats Vectors,
    int KeyBase,
    float SquaredCutoff
) : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        int molecule = Owners[row],
            first = SiteStarts[molecule],
            end = SiteStarts[molecule + 1],
            own = first + OwnSites[row],
            edge = Ends.First(row);

        // Three cubes along z have keys in a row.
        for (int column = 0; column < 9; column++)
        {
            int middle = Keys[own] + (((((column / 3) - 1) * KeyBase) + (column % 3) - 1) * KeyBase);
            for (int site = FirstFrom(middle - 1, first, end); site < end && Keys[site] <= middle + 1; site++)
            {
                Triple r = Part(site, 0) - Part(own, 0) + (Part(site, 1) - Part(own, 1));
                if (Ranks[site] > Ranks[own] && r.SquaredLength < SquaredCutoff)
                {
                    if (Ends.AreKept)
                    {
                        Keep(edge, row, AtomStarts[molecule] + (Ranks[site] / 2), r);
                    }

                    edge++;
                }
            }
        }

        Ends.End(row, edge);
    }

    private Triple Part(int site, int part) => Triple.At(Positions, (6L * site) + (3 * part));

    private int FirstFrom(int key, int first, int end)
    {
        while (first < end)
        {
            int middle = first + ((end - first) / 2);
            if (Keys[middle] < key)
            {
                first = middle + 1;
            }
            else
            {
                end = middle;
            }
        }

        return first;
    }

    private void Keep(int edge, int from, int to, Triple r)
    {
        Ends.List.Set(2 * edge, from);
        Ends.List.Set((2 * edge) + 1, to);
        Vectors[3L * edge] = r.X;
        Vectors[(3L * edge) + 1] = r.Y;
        Vectors[(3L * edge) + 2] = r.Z;
    }
}

/// <summary>Each point's entries: the links of its atom that end within reach of it.</summary>
/// <param name="Links">All links, ordered by the atom that they start at.</param>
/// <param name="LinkStarts">For each atom, where its own begin among those.</param>
/// <param name="Squares">For each entry, the squared distance from its point.</param>
/// <param name="Offset">From an atom to its points.</param>
internal readonly record struct EntriesKernel(
    Indices PointLinks,
    Indices PointAtoms,
    Indices Links,
    Indices LinkStarts,
    Floats Vectors,
    Finds EntryLinks,
    Indices EntryPoints,
    Floats Squares,
    float Offset,
    float SquaredReach
) : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        Triple along = Vector(PointLinks[row]);
        Triple point = Offset / MathF.Max(MathF.Sqrt(along.SquaredLength), 1e-6f) * along;
        int atom = PointAtoms[row],
            entry = EntryLinks.First(row);
        for (int n = LinkStarts[atom]; n < LinkStarts[atom + 1]; n++)
        {
            float squared = (Vector(Links[n]) - point).SquaredLength;
            if (squared < SquaredReach)
            {
                if (EntryLinks.AreKept)
                {
                    EntryLinks.List.Set(entry, Links[n]);
                    EntryPoints.Set(entry, row);
                    Squares[entry] = squared;
                }

                entry++;
            }
        }

        EntryLinks.End(row, entry);
    }

    private Triple Vector(int link) => (1 - (2 * (link % 2))) * Triple.At(Vectors, 3L * (link / 2));
}
