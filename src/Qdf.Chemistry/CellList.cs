using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Qdf.Chemistry;

/// <summary>Finds the atoms near a point in a time that does not grow with the molecule.</summary>
public sealed class CellList
{
    // Up to this size, looking at every atom is faster than looking 27 cells up.
    private const int SmallMolecule = 64;

    private readonly ImmutableArray<QdfAtom> _atoms;
    private readonly double _reach;
    private readonly Dictionary<(long X, long Y, long Z), List<int>>? _cells;
    private readonly int[] _everyAtom = [];

    public CellList(ImmutableArray<QdfAtom> atoms, double reach)
    {
        _atoms = atoms;
        _reach = reach;
        if (atoms.Length > SmallMolecule && double.IsFinite(reach))
        {
            _cells = [];
            for (int i = 0; i < atoms.Length; i++)
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(_cells, CellOf(atoms[i].Position), out _) ??= []).Add(i);
            }
        }
        else
        {
            _everyAtom = [.. Enumerable.Range(0, atoms.Length)];
        }
    }

    /// <summary>Replaces the contents of <paramref name="found"/> with the atoms closer than the reach.</summary>
    public void FindNear(QdfPoint point, List<(int Atom, double SquaredDistance)> found)
    {
        found.Clear();
        if (_cells is null)
        {
            AddNear(_everyAtom, point, found);
            return;
        }

        (long x, long y, long z) = CellOf(point);
        for (int n = 0; n < 27; n++)
        {
            if (_cells.TryGetValue((x + (n / 9) - 1, y + (n / 3 % 3) - 1, z + (n % 3) - 1), out List<int>? cell))
            {
                AddNear(CollectionsMarshal.AsSpan(cell), point, found);
            }
        }
    }

    // Every candidate is written, and only a near one kept, since the processor cannot guess a branch on that.
    private void AddNear(ReadOnlySpan<int> candidates, QdfPoint point, List<(int Atom, double SquaredDistance)> found)
    {
        int count = found.Count;
        CollectionsMarshal.SetCount(found, count + candidates.Length);
        Span<(int, double)> room = CollectionsMarshal.AsSpan(found);
        ReadOnlySpan<QdfAtom> atoms = _atoms.AsSpan();
        double limit = _reach * _reach;
        foreach (int atom in candidates)
        {
            double squared = atoms[atom].Position.SquaredDistanceTo(point);
            room[count] = (atom, squared);
            count += squared < limit ? 1 : 0;
        }

        CollectionsMarshal.SetCount(found, count);
    }

    private (long X, long Y, long Z) CellOf(QdfPoint point) =>
        ((long)Math.Floor(point.X / _reach), (long)Math.Floor(point.Y / _reach), (long)Math.Floor(point.Z / _reach));
}
