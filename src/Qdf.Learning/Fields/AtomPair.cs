using Qdf.Chemistry;

namespace Qdf.Learning.Fields;

/// <summary>An ordered pair of close atoms. Its weight falls smoothly to zero at the cutoff.</summary>
internal readonly record struct AtomPair(int From, int To, float Weight)
{
    /// <summary>From the first atom to the pair's point, in Å.</summary>
    public const double PointOffset = 0.7;

    private const int Carbon = 6;

    /// <summary>All pairs closer than the cutoff, ordered by their first atom.</summary>
    public static AtomPair[] Of(QdfMolecule molecule, double cutoff)
    {
        double[] extra = new double[molecule.AtomCount];
        for (int i = 0; i < extra.Length; i++)
        {
            extra[i] = ExtraReach(molecule.Atoms[i].AtomicNumber);
        }

        var cells = new CellList(molecule.Atoms, cutoff + (2 * extra.Max()));
        var near = new List<(int Atom, double SquaredDistance)>(16);
        var pairs = new List<AtomPair>(7 * extra.Length);
        for (int i = 0; i < extra.Length; i++)
        {
            cells.FindNear(molecule.Atoms[i].Position, near);
            foreach ((int j, double squared) in near)
            {
                double reach = cutoff + extra[i] + extra[j];
                double room = 1 - (squared / (reach * reach));
                if (squared > 0 && room > 0)
                {
                    pairs.Add(new AtomPair(i, j, (float)(2 * room * room)));
                }
            }
        }

        return [.. pairs];
    }

    /// <summary>Large atoms bond over longer distances: Si-Si and I-I lie beyond a cutoff that suits carbon.</summary>
    public static double ExtraReach(int atomicNumber) =>
        Math.Max(0, Elements.CovalentRadius(atomicNumber) - Elements.CovalentRadius(Carbon));

    /// <summary>The pair's point, on the way from its first atom to its second.</summary>
    public QdfPoint PointIn(QdfMolecule molecule)
    {
        QdfPoint from = molecule.Atoms[From].Position,
            to = molecule.Atoms[To].Position;
        return from + (PointOffset / from.DistanceTo(to) * (to - from));
    }
}
