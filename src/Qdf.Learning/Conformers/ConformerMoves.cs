using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Models;

namespace Qdf.Learning.Conformers;

/// <summary>Changes the positions at random, in place, and keeps the lengths of bonds.</summary>
internal delegate void Move(QdfPoint[] x, Random random);

/// <summary>
/// The ways from one conformer of a structure to another: turning a bond, folding a ring, inverting an amine, and
/// setting a piece of a complex down elsewhere.
/// </summary>
internal sealed class ConformerMoves
{
    // In degrees. A start that is exactly flat may be a saddle.
    private const double Wobble = 8;

    // In degrees: the strain that a start may have in an angle, and in a double bond.
    private const double MostBend = 25,
        MostTwist = 45;

    // In Å beyond the covalent radii. Nearer atoms might bond.
    private const double Clearance = 0.7;

    private readonly BondGraph _graph;
    private readonly Stereochemistry _stereo;
    private readonly List<Move> _moves = [];
    private readonly (int A, int Centre, int B)[] _angles;
    private readonly double[] _radii;

    public ConformerMoves(QdfMolecule molecule, BondGraph graph, Stereochemistry stereo)
    {
        (_graph, _stereo) = (graph, stereo);
        QdfPoint[] x = molecule.Positions();
        IEnumerable<int> atoms = Enumerable.Range(0, x.Length);
        _radii = [.. molecule.Atoms.Select(atom => Elements.CovalentRadius(atom.AtomicNumber))];
        _angles =
        [
            .. from b in atoms from a in graph[b].ToArray() from c in graph.Besides(b, a) where a < c select (a, b, c),
        ];
        _moves.AddRange(graph.Pairs.Where(bond => IsRotor(bond.First, bond.Second)).Select(Turning));
        _moves.AddRange(new RingMoves(graph).Of(x));
        _moves.AddRange(atoms.Where(atom => Element(atom) == 7).SelectMany(atom => Inverting(x, atom)));

        // A piece has as much freedom as several bonds.
        IEnumerable<int[]> guests = graph.Fragments().OrderByDescending(piece => piece.Length).Skip(1);
        _moves.AddRange(guests.SelectMany(piece => Enumerable.Repeat(Placing(piece), 3)));
    }

    /// <summary>About the number of rotatable bonds.</summary>
    public int Flexibility => _moves.Count;

    /// <summary>Some moves in a row. One that makes a clash or too much strain is left out.</summary>
    public QdfPoint[] Apply(QdfPoint[] parent, int count, Random random)
    {
        QdfPoint[] x = parent;
        for (int attempt = 0, made = 0; made < count && attempt < 6 * count; attempt++)
        {
            QdfPoint[] next = [.. x];
            _moves[random.Next(_moves.Count)](next, random);
            (x, made) = IsSound(next, parent) ? (next, made + 1) : (x, made);
        }

        return x;
    }

    private int Element(int atom) => _graph.Atoms[atom].AtomicNumber;

    private bool IsSound(QdfPoint[] x, QdfPoint[] parent)
    {
        for (int i = 0; i < x.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double squared = x[i].SquaredDistanceTo(x[j]),
                    least = _radii[i] + _radii[j] + Clearance;
                if (
                    double.IsNaN(squared)
                    || (squared < least * least && squared < 0.9 * parent[i].SquaredDistanceTo(parent[j]))
                )
                {
                    return false;
                }
            }
        }

        double Angle(QdfPoint[] at, (int A, int Centre, int B) angle) =>
            Measures.Angle(at[angle.A], at[angle.Centre], at[angle.B]);
        return _angles.All(angle => Math.Abs(Angle(x, angle) - Angle(parent, angle)) < MostBend)
            && _stereo.IsKept(x, MostTwist);
    }

    private bool IsRotor(int b, int c)
    {
        // Turning a methyl, CF3 or tert-butyl changes nothing.
        bool IsBare(int atom, int from) => _graph.Besides(atom, from) is var rest && (rest is [] || IsTop(atom, from));
        bool IsTop(int atom, int from) =>
            _graph.Besides(atom, from) is [int first, _, _] arms
            && arms.All(arm => Element(arm) == Element(first) && _graph[arm].Length == _graph[first].Length)
            && arms.All(arm =>
                _graph.Besides(arm, atom) is var tips && tips.Length is 0 or 3 && tips.All(tip => Element(tip) == 1)
            );
        return !IsBare(b, c)
            && !IsBare(c, b)
            && !_stereo.IsStraight(b)
            && !_stereo.IsStraight(c)
            && _graph.SmallestRing(b, c) is []
            && !_stereo.IsLocked(b, c);
    }

    private Move Turning((int B, int C) bond)
    {
        (List<int> side, int[] torsion) = (_graph.Reach(bond.C, avoided: bond.B), _stereo.Torsion(bond.B, bond.C));
        int tetrahedral = ((int[])[bond.B, bond.C]).Count(atom => _graph[atom].Length == 4);
        return (x, random) =>
        {
            // A twisted conjugated bond has its other minima at the mirrored angles.
            double now = Stereochemistry.Dihedral(x, torsion);
            double[] turns = tetrahedral switch
            {
                2 => [120, -120],
                1 => [120, -120, 120, -120, 180, 180, 70, -70],
                _ => [180, 180, -2 * now, 180 - (2 * now), 100, -100],
            };
            double turn = turns[random.Next(turns.Length)] + (Wobble * random.NextNormal());
            x.Rotate(side, x[bond.C], x[bond.C] - x[bond.B], turn);
        };
    }

    // Swings the smallest free arm of a pyramidal nitrogen through the plane of the other two.
    private IEnumerable<Move> Inverting(QdfPoint[] start, int nitrogen)
    {
        int[] arms = _graph[nitrogen].ToArray(),
            free =

            [
                .. arms.Where(arm => _graph.SmallestRing(nitrogen, arm) is [])
                    .OrderBy(arm => _graph.Reach(arm, nitrogen).Count),
            ];
        if (arms.Length != 3 || free is [] || arms.Count(arm => Element(arm) == 1) > 1)
        {
            yield break;
        }

        (int[] others, List<int> arm) = (_graph.Besides(nitrogen, free[0]), _graph.Reach(free[0], nitrogen));
        QdfPoint Hinge(QdfPoint[] x) => (x[others[0]] - x[nitrogen]).Unit() - (x[others[1]] - x[nitrogen]).Unit();
        double OutOfPlane(QdfPoint[] x) =>
            Measures.Turn(Measures.Dihedral(x[others[0]], x[nitrogen] - Hinge(x), x[nitrogen], x[free[0]]), 180);
        if (Math.Abs(OutOfPlane(start)) > 25)
        {
            yield return (x, _) => x.Rotate(arm, x[nitrogen], Hinge(x), 2 * OutOfPlane(x));
        }
    }

    // Turns the piece, and draws it away from an atom of the rest until it is clear.
    private Move Placing(int[] piece)
    {
        int[] rest = [.. Enumerable.Range(0, _radii.Length).Except(piece)];
        return (x, random) =>
        {
            x.Rotate(piece, x[piece[0]], random.NextNormalPoint(), 360 * random.NextDouble());
            QdfPoint shift = x[rest[random.Next(rest.Length)]] - x[piece[random.Next(piece.Length)]],
                away = 0.2 * random.NextNormalPoint().Unit();
            bool Touches(int a, int b) => (x[a] + shift).DistanceTo(x[b]) < _radii[a] + _radii[b] + (1.6 * Clearance);
            while (piece.Any(a => rest.Any(b => Touches(a, b))))
            {
                shift += away;
            }

            Array.ForEach(piece, atom => x[atom] += shift);
        };
    }
}
