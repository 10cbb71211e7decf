using System.Numerics;
using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Kernels.Gpu;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Families.Polar;

/// <summary>
/// A structure's edges, and which of them make points. Link 2e is near edge e, and link 2e + 1 its reverse.
/// </summary>
/// <param name="Points">
/// In place of an atom, each entry has the link that leads to it from the point's first atom.
/// </param>
/// <param name="PointLinks">For each point, the link that it lies on.</param>
internal sealed record PolarField(QdfMolecule Molecule, PointSet Points, int[] PointLinks)
    : MoleculeField(Molecule, Points)
{
    /// <summary>Of the edges within EdgeCutoff.</summary>
    public required int[] NearEnds { get; init; }

    /// <summary>Their places among all edges, or nothing if there are no others.</summary>
    public required int[] NearPlaces { get; init; }

    public override long Bytes => base.Bytes + (4L * PointLinks.Length) + (12L * NearPlaces.Length);

    /// <summary>The distance within which two atoms get points.</summary>
    public static double PairReach(QdfSettings settings, int first, int second) =>
        Math.Min(settings.EdgeCutoff, settings.PairCutoff + AtomPair.ExtraReach(first) + AtomPair.ExtraReach(second));

    /// <summary>
    /// A GPU's kernels find the edges and points themselves, but for a density, whose lobes the host must order.
    /// </summary>
    public static MoleculeField For(QdfMolecule molecule, Architecture architecture, IKernels kernels) =>
        kernels is GpuKernels && architecture.DensityTarget is null
            ? new SiteField(molecule, architecture.ElementsOf(molecule), Cutoff(architecture.Settings), () =>
                Of(molecule, architecture, kernels.Team)
            )
            : Of(molecule, architecture, kernels.Team);

    private static PolarField Of(QdfMolecule molecule, Architecture architecture, ThreadTeam team)
    {
        QdfSettings settings = architecture.Settings;
        int[] elements = architecture.ElementsOf(molecule);
        EdgeList all = EdgeList.Of(molecule, Cutoff(settings), team);
        (EdgeList edges, int[] places) = settings.FarCutoff > 0 ? all.Within(settings.EdgeCutoff, team) : (all, []);
        (int[] firstLinks, int[] links) = LinksByAtom(edges, molecule.AtomCount);
        float squaredReach = (float)(settings.BasisCutoff * settings.BasisCutoff);

        // Each point has its link, and a number of entries.
        (List<int> Links, List<int> Counts, List<int> Entries) PointsOf(int firstAtom, int endAtom)
        {
            int skipped = firstLinks[firstAtom];
            Vector3[] vectors = Array.ConvertAll(links[skipped..firstLinks[endAtom]], link =>
                (link % 2 == 0 ? 1 : -1) * new Vector3(edges.Vectors.AsSpan(link / 2 * 3))
            );
            (List<int> pointLinks, List<int> counts, List<int> entries) = ([], [], new(32 * (endAtom - firstAtom)));
            for (int n = skipped; n < firstLinks[endAtom]; n++)
            {
                (int i, int j, float length) = (
                    edges.Ends[links[n]],
                    edges.Ends[links[n] ^ 1],
                    vectors[n - skipped].Length()
                );
                if (length < PairReach(settings, molecule.Atoms[i].AtomicNumber, molecule.Atoms[j].AtomicNumber))
                {
                    Vector3 point = (float)AtomPair.PointOffset / Math.Max(length, 1e-6f) * vectors[n - skipped];
                    int before = entries.Count;
                    for (int k = firstLinks[i]; k < firstLinks[i + 1]; k++)
                    {
                        if (Vector3.DistanceSquared(point, vectors[k - skipped]) < squaredReach)
                        {
                            entries.Add(links[k]);
                        }
                    }

                    pointLinks.Add(links[n]);
                    counts.Add(entries.Count - before);
                }
            }

            return (pointLinks, counts, entries);
        }

        var parts = team.OfRows(molecule.AtomCount, EdgeList.WorkOfAnAtom, PointsOf);
        int[] starts = Offsets.Of(parts.SelectMany(part => part.Counts).ToArray(), count => count);
        var points = new PointSet(elements, starts, parts.SelectMany(part => part.Entries).ToArray(), []);
        return new PolarField(molecule, points, parts.SelectMany(part => part.Links).ToArray())
        {
            Edges = all,
            NearEnds = edges.Ends,
            NearPlaces = places,
        };
    }

    private static double Cutoff(QdfSettings settings) => Math.Max(settings.EdgeCutoff, settings.FarCutoff);

    private static (int[] Starts, int[] Links) LinksByAtom(EdgeList edges, int atoms)
    {
        int[] starts = new int[atoms + 1],
            links = new int[edges.Ends.Length];
        Array.ForEach(edges.Ends, atom => starts[atom + 1]++);
        for (int i = 0; i < atoms; i++)
        {
            starts[i + 1] += starts[i];
        }

        int[] next = starts[..^1];
        for (int link = 0; link < links.Length; link++)
        {
            links[next[edges.Ends[link]]++] = link;
        }

        return (starts, links);
    }
}
