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
    }

    /// <summary>Replaces the contents of <paramref name="found"/> with the atoms closer than the reach.</summary>
    public void FindNear(QdfPoint point, List<(int Atom, double SquaredDistance)> found)
    {
        found.Clear();
        if (_cells is null)
        {
            for (int i = 0; i < _atoms.Length; i++)
            {
                AddIfNear(i, point, found);
            }

            return;
        }

        (long x, long y, long z) = CellOf(point);
        for (int n = 0; n < 27; n++)
        {
            if (_cells.TryGetValue((x + (n / 9) - 1, y + (n / 3 % 3) - 1, z + (n % 3) - 1), out List<int>? cell))
            {
                foreach (int i in cell)
                {
                    AddIfNear(i, point, found);
                }
            }
        }
    }

    private void AddIfNear(int atom, QdfPoint point, List<(int Atom, double SquaredDistance)> found)
    {
        double squared = _atoms[atom].Position.SquaredDistanceTo(point);
        if (squared < _reach * _reach)
        {
            found.Add((atom, squared));
        }
    }

    private (long X, long Y, long Z) CellOf(QdfPoint point) =>
        ((long)Math.Floor(point.X / _reach), (long)Math.Floor(point.Y / _reach), (long)Math.Floor(point.Z / _reach));
}
