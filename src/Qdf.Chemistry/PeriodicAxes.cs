namespace Qdf.Chemistry;

/// <param name="Side">
/// The sign of its first step out of the cell, and 0 inside. The opposite image has the other sign.
/// </param>
internal readonly record struct PeriodicImage(int Atom, QdfPoint Position, int Side);

/// <summary>
/// The shortest edges of a cell's lattice, with the dual vectors that count how many of each a displacement spans.
/// </summary>
internal sealed class PeriodicAxes
{
    private readonly QdfPoint[] _edges;
    private readonly QdfPoint[] _duals;

    public PeriodicAxes(QdfCell cell)
    {
        _edges = Shortened([.. cell.Edges.Where((_, axis) => cell.Periodic[axis])]);
        _duals = [.. _edges.Select((edge, axis) => Dual(edge, [.. _edges.Where((_, other) => other != axis)]))];
    }

    /// <summary>
    /// The least distance between opposite faces, in Å. It is 0 if the edges do not span their dimensions.
    /// </summary>
    public double Thickness =>
        _duals.Min(dual => 1 / Math.Sqrt(dual.Dot(dual)) is var height && double.IsFinite(height) ? height : 0);

    /// <summary>The displacements to the cells that touch this one, and zero.</summary>
    public IEnumerable<QdfPoint> Neighbours =>
        _edges.Aggregate((IEnumerable<QdfPoint>)[default], (shifts, edge) =>
            shifts.SelectMany(shift => (QdfPoint[])[shift, shift + edge, shift - edge])
        );

    /// <summary>The whole number of edges that comes nearest to a displacement.</summary>
    public QdfPoint Whole(QdfPoint displacement, double offset = 0)
    {
        QdfPoint sum = default;
        for (int axis = 0; axis < _edges.Length; axis++)
        {
            sum += Math.Round(_duals[axis].Dot(displacement) + offset) * _edges[axis];
        }

        return sum;
    }

    /// <summary>The part of a vector along the directions that repeat.</summary>
    public QdfPoint Project(QdfPoint vector) =>
        _edges.Zip(_duals).Aggregate(default(QdfPoint), (sum, axis) => sum + (axis.Second.Dot(vector) * axis.First));

    /// <summary>The atoms moved into the cell, in order, and then their images within reach of its faces.</summary>
    public PeriodicImage[] Images(IReadOnlyList<QdfAtom> atoms, double reach)
    {
        List<PeriodicImage> images =
        [
            .. atoms.Select((atom, i) => new PeriodicImage(i, atom.Position - Whole(atom.Position, -0.5), 0)),
        ];
        foreach ((QdfPoint edge, QdfPoint dual) in _edges.Zip(_duals))
        {
            double margin = (reach * Math.Sqrt(dual.Dot(dual))) + 1e-9;
            foreach ((int atom, QdfPoint position, int side) in images.ToArray())
            {
                double fraction = dual.Dot(position);
                for (int steps = (int)Math.Ceiling(-margin - fraction); steps + fraction <= 1 + margin; steps++)
                {
                    if (steps != 0)
                    {
                        images.Add(
                            new PeriodicImage(atom, position + (steps * edge), side == 0 ? Math.Sign(steps) : side)
                        );
                    }
                }
            }
        }

        return [.. images];
    }

    // A lattice may be given in a basis so sheared that its cell is a thin sliver. Minkowski's reduction undoes that.
    private static QdfPoint[] Shortened(QdfPoint[] edges)
    {
        for (bool changed = true; changed; )
        {
            changed = false;
            for (int axis = 0; axis < edges.Length; axis++)
            {
                QdfPoint[] others = [.. edges[..axis], .. edges[(axis + 1)..]];
                foreach (QdfPoint step in others is [var a, var b] ? [a, b, a + b, a - b] : others)
                {
                    QdfPoint edge = edges[axis];
                    QdfPoint shorter = edge - (Math.Round(edge.Dot(step) / step.Dot(step)) * step);
                    if (shorter.Dot(shorter) < 0.9999 * edge.Dot(edge))
                    {
                        (edges[axis], changed) = (shorter, true);
                    }
                }
            }
        }

        return edges;
    }

    private static QdfPoint Dual(QdfPoint edge, QdfPoint[] others)
    {
        QdfPoint normal = others switch
        {
            [var a, var b] => a.Cross(b),
            [var a] => a.Cross(edge).Cross(a),
            _ => edge,
        };
        return 1 / normal.Dot(edge) * normal;
    }
}
