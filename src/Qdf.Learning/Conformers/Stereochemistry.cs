using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;

namespace Qdf.Learning.Conformers;

/// <summary>What all conformers of a structure share. It is read from the geometry, without bond orders.</summary>
internal sealed class Stereochemistry
{
    private readonly BondGraph _graph;
    private readonly QdfPoint[] _x;
    private readonly HashSet<(int, int)> _bonds,
        _stated;

    // Each with the corners of its tetrahedron, among which a pyramid has its own tip.
    private readonly (int Atom, int[] Corners)[] _centres;
    private readonly int[][] _lockedTorsions;

    public Stereochemistry(QdfMolecule molecule, BondGraph graph)
    {
        (_graph, _x, _bonds) = (graph, molecule.Positions(), [.. graph.Pairs]);
        _stated =
        [
            .. (molecule.Bonding?.Bonds ?? [])
                .Where(bond => bond.Order == 2)
                .Select(bond => (Math.Min(bond.First, bond.Second), Math.Max(bond.First, bond.Second))),
        ];
        _centres =
        [
            .. from atom in Enumerable.Range(0, _x.Length)
            where graph[atom].Length == 4 || (graph[atom].Length == 3 && Element(atom) > 10)
            let corners = graph[atom].ToArray().Append(atom).Take(4).ToArray()
            where Math.Abs(Volume(_x, corners)) > 1
            select (atom, corners),
        ];
        _lockedTorsions =
        [
            .. graph
                .Pairs.Where(bond => IsLocked(bond.First, bond.Second))
                .Select(bond => Torsion(bond.First, bond.Second)),
        ];
    }

    /// <summary>Whether its mirror image is another compound: its stereocentres do not pair up as R and S.</summary>
    public bool IsChiral
    {
        get
        {
            ulong[] colours = GraphHash.Colours(_graph);
            return _centres
                .Where(centre => centre.Corners.DistinctBy(atom => colours[atom]).Count() == 4)
                .GroupBy(
                    centre => colours[centre.Atom],
                    centre => centre.Corners.OrderBy(atom => colours[atom]).ToArray()
                )
                .Any(alike => alike.Sum(corners => Math.Sign(Volume(_x, corners))) != 0);
        }
    }

    /// <summary>Four atoms across a bond whose ends both have other neighbours.</summary>
    public int[] Torsion(int b, int c) => [_graph.Besides(b, c)[0], b, c, _graph.Besides(c, b)[0]];

    public static double Dihedral(QdfPoint[] x, int[] at) => Measures.Dihedral(x[at[0]], x[at[1]], x[at[2]], x[at[3]]);

    /// <summary>Whether the atom is in a line with its two neighbours, so that no torsion passes through it.</summary>
    public bool IsStraight(int atom) => _graph[atom] is [int a, int b] && Measures.Angle(_x[a], _x[atom], _x[b]) > 165;

    /// <summary>A double bond, or the axis of a biaryl with four groups beside it.</summary>
    public bool IsLocked(int b, int c) =>
        _graph[b].Length is 2 or 3
        && _graph[c].Length is 2 or 3
        && !IsStraight(b)
        && !IsStraight(c)
        && (IsDouble(b, c) || (IsHindered(b, c) && IsHindered(c, b)));

    /// <param name="twist">In degrees: how far a locked bond may have turned.</param>
    public bool IsKept(QdfPoint[] x, double twist) =>
        _centres.All(centre => Volume(x, centre.Corners) * Volume(_x, centre.Corners) > 0)
        && _lockedTorsions.All(torsion => Math.Abs(Measures.Turn(Dihedral(_x, torsion), Dihedral(x, torsion))) < twist);

    /// <summary>With the same bonds too.</summary>
    public bool IsKept(QdfMolecule molecule) =>
        IsKept(molecule.Positions(), 90) && _bonds.SetEquals(new BondGraph(molecule).Pairs);

    private static double Volume(QdfPoint[] x, int[] at) => Measures.Volume(x[at[0]], x[at[1]], x[at[2]], x[at[3]]);

    private int Element(int atom) => _graph.Atoms[atom].AtomicNumber;

    private double Contact(int a, int b) =>
        _x[a].DistanceTo(_x[b]) / (Elements.CovalentRadius(Element(a)) + Elements.CovalentRadius(Element(b)));

    private bool IsUnsaturated(int atom) => _graph[atom].Length < Valence.Usual(Element(atom), 0, 0);

    // An amide's contact is 0.92 and an iminium's 0.88. A conjugated double bond reaches 0.92.
    private bool IsDouble(int b, int c)
    {
        bool IsTightest(int atom) => _graph[atom].ToArray().All(other => Contact(atom, other) >= Contact(b, c));
        return Element(b) is 6 or 7
            && Element(c) is 6 or 7
            && (
                _stated.Contains((Math.Min(b, c), Math.Max(b, c)))
                || (
                    Contact(b, c) < (IsUnsaturated(b) && IsUnsaturated(c) ? 0.935 : 0.89)
                    && IsTightest(b)
                    && IsTightest(c)
                )
            );
    }

    private bool IsHindered(int atom, int across) =>
        _graph.Besides(atom, across) is [_, _] ortho
        && _graph.SmallestRing(atom, ortho[0]).Length == 6
        && _graph.SmallestRing(atom, across) is []
        && ortho.All(each =>
            _graph[each].Length == 3 && _graph[each].ToArray().All(next => Element(next) is not (1 or 9))
        );
}
