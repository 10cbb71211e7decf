using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;

namespace Qdf.Learning.Relaxation;

/// <summary>A structure's frozen atoms, and the coordinates that are held, each with its value.</summary>
internal sealed record Constraints(bool[] Frozen, (InternalCoordinate Coordinate, double Target)[] Held)
{
    // The most that a coordinate is pushed at once, in Å and degrees. The rest of the structure must follow.
    private const double LongestPush = 0.2,
        WidestPush = 15;

    public bool IsEmpty => Held is [] && !Frozen.Contains(true);

    /// <summary>The molecule's own, and further ones. Of two on the same coordinate, the later counts.</summary>
    public static Constraints Of(QdfMolecule molecule, params IEnumerable<QdfConstraint> further)
    {
        bool[] frozen = new bool[molecule.AtomCount];
        OrderedDictionary<string, (InternalCoordinate, double)> held = [];
        foreach (QdfConstraint constraint in molecule.Constraints.Concat(further))
        {
            if (constraint.Atoms is [int only])
            {
                frozen[InternalCoordinate.Index(molecule, only)] = true;
                continue;
            }

            var coordinate = new InternalCoordinate(molecule, constraint.Atoms);
            double target = coordinate.Require(molecule, constraint.Value ?? coordinate.At(molecule.Positions()));
            bool rising = constraint.Atoms[0] < constraint.Atoms[^1];
            held[string.Join('-', rising ? constraint.Atoms : constraint.Atoms.Reverse())] = (coordinate, target);
        }

        return new Constraints(frozen, [.. held.Values]);
    }

    /// <summary>
    /// With each bond that is free to turn at its dihedral, unless atoms then clash. Pushed there by steps, one group
    /// on a double bond would go and the other stay.
    /// </summary>
    public QdfMolecule Turned(QdfMolecule molecule)
    {
        QdfPoint[] x = molecule.Positions();
        foreach ((InternalCoordinate coordinate, double target) in Held)
        {
            TryTwist(molecule, x, coordinate, target);
        }

        QdfMolecule turned = molecule.MovedTo(x);
        return BondChanges.Between(molecule, turned).Any ? molecule : turned;
    }

    /// <summary>With the values that are one push away from these positions. Null if the final ones are.</summary>
    public Constraints? OnTheWayFrom(QdfPoint[] x)
    {
        static double Push(InternalCoordinate coordinate) => coordinate.IsDistance ? LongestPush : WidestPush;
        (InternalCoordinate, double) Nearer(InternalCoordinate coordinate, double target) =>
            (coordinate, coordinate.At(x) + Math.Clamp(coordinate.Gap(x, target), -Push(coordinate), Push(coordinate)));
        return Held.Any(each => Math.Abs(each.Coordinate.Gap(x, each.Target)) > 1.5 * Push(each.Coordinate))
            ? this with
            {
                Held = [.. Held.Select(each => Nearer(each.Coordinate, each.Target))],
            }
            : null;
    }

    /// <summary>Brings each coordinate to its value by the softest motion, so that the rest stays whole.</summary>
    public QdfMolecule Impose(QdfMolecule molecule)
    {
        QdfPoint[] x = molecule.Positions();
        foreach ((InternalCoordinate coordinate, double target) in Held)
        {
            if (Math.Abs(coordinate.Gap(x, target)) > 1e-6 && !TryTwist(molecule, x, coordinate, target))
            {
                Push(molecule, x, coordinate, target);
            }
        }

        return new FreeMotions(this, x).Restore(x)
            ? molecule.MovedTo(x)
            : throw InternalCoordinate.Invalid(
                molecule,
                $"cannot meet its constraints: {string.Join(", ", Held.Select(each => each.Coordinate))}."
            );
    }

    // About a bond that is in no ring, one side turns as a whole.
    private bool TryTwist(QdfMolecule molecule, QdfPoint[] x, InternalCoordinate coordinate, double target)
    {
        if (molecule.Cell is not null || coordinate.Atoms is not [int a, int b, int c, int d, ..])
        {
            return false;
        }

        List<int> side = new BondGraph(molecule).Reach(c, avoided: b);
        bool turns = side.Contains(d) && !side.Contains(a) && !side.Exists(atom => Frozen[atom]);
        x.Rotate(turns ? side : [], x[c], x[c] - x[b], coordinate.Gap(x, target));
        return turns;
    }

    private void Push(QdfMolecule molecule, QdfPoint[] x, InternalCoordinate coordinate, double target)
    {
        const int Parts = 4;
        var springs = new SpringModel(molecule);
        var unfrozen = new FreeMotions(this with { Held = [] }, x);
        for (int left = Parts; left > 0; left--)
        {
            var slope = new QdfPoint[x.Length];
            foreach (
                (int atom, QdfPoint gradient) in FreeMotions.Gradient(
                    at => coordinate.Gap(at, target),
                    coordinate.Atoms,
                    x
                )
            )
            {
                slope[atom] = gradient;
            }

            QdfPoint[] softest = springs.Solve(slope, unfrozen);
            x.Add(softest.Dot(slope) is > 0 and var give ? -coordinate.Gap(x, target) / left / give : 0, softest);
        }
    }
}
