using Qdf.Chemistry;

namespace Qdf.Learning.Fields;

/// <summary>
/// A structure as a GPU takes it to find its neighbours: sites, which are the atoms and their periodic images, in the
/// order of the cubes that they lie in. A cube's side is the cutoff.
/// </summary>
internal sealed record SiteField : MoleculeField
{
    /// <summary>A cube's key has three digits of this base.</summary>
    public const int KeyBase = 1 << 10;

    private readonly Func<MoleculeField> _onHost;

    /// <param name="onHost">The same field with its points, for the few readers that are no kernels.</param>
    public SiteField(QdfMolecule molecule, int[] elements, double cutoff, Func<MoleculeField> onHost)
        : base(molecule, new PointSet(elements, [0], [], []))
    {
        (Cutoff, _onHost) = (cutoff, onHost);
        PeriodicImage[] sites = molecule.Cell is { } cell
            ? new PeriodicAxes(cell).Images(molecule.Atoms, cutoff)
            : [.. molecule.Atoms.Select((atom, i) => new PeriodicImage(i, atom.Position, Side: 0))];
        QdfPoint corner = new(sites.Min(s => s.Position.X), sites.Min(s => s.Position.Y), sites.Min(s => s.Position.Z));

        // The last cube of an axis takes all that lies beyond it. The digits on either side of those in use stay free.
        int Digit(double x) => 1 + (int)Math.Min(x / cutoff, KeyBase - 3);
        int Key(QdfPoint at) => (((Digit(at.X) * KeyBase) + Digit(at.Y)) * KeyBase) + Digit(at.Z);
        Keys = Array.ConvertAll(sites, site => Key(site.Position - corner));
        int[] order = [.. Enumerable.Range(0, sites.Length)];
        Array.Sort(Keys, order);

        (Ranks, Positions, OwnSites) = (new int[sites.Length], new float[6 * sites.Length], new int[elements.Length]);
        for (int s = 0; s < order.Length; s++)
        {
            (int atom, QdfPoint position, int side) = sites[order[s]];
            QdfPoint at = position - corner;
            (float x, float y, float z) = ((float)at.X, (float)at.Y, (float)at.Z);
            ReadOnlySpan<float> parts = [x, y, z, (float)(at.X - x), (float)(at.Y - y), (float)(at.Z - z)];
            parts.CopyTo(Positions.AsSpan(6 * s));
            Ranks[s] = (2 * atom) + (side > 0 ? 1 : 0);
            if (side == 0)
            {
                OwnSites[atom] = s;
            }
        }
    }

    public double Cutoff { get; }

    /// <summary>Of each site's cube, rising.</summary>
    public int[] Keys { get; }

    /// <summary>
    /// Twice each site's atom, and one more for one of two opposite images. An edge runs to a site of a higher rank.
    /// </summary>
    public int[] Ranks { get; }

    /// <summary>
    /// Three numbers a site, and then what their rounding lost, so that a large structure loses no digits.
    /// </summary>
    public float[] Positions { get; }

    /// <summary>For each atom.</summary>
    public int[] OwnSites { get; }

    public override PointSet Points => _onHost().Points;

    public override long Bytes => base.Bytes + (4L * (Keys.Length + Ranks.Length + Positions.Length + OwnSites.Length));
}
