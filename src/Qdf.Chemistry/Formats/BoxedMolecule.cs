namespace Qdf.Chemistry.Formats;

/// <summary>Takes a molecule out of the periodic box that a plane-wave code or a simulation had to put it in.</summary>
internal static class BoxedMolecule
{
    /// <summary>In Å. Atoms that are closer than this interact too much to be called apart.</summary>
    private const double Vacuum = 4;
    private const int MostAtoms = 2000;

    /// <summary>The molecule in one piece and without its cell, or why it is not alone in its box.</summary>
    public static Outcome Free(QdfMolecule molecule, QdfCell cell)
    {
        var axes = new PeriodicAxes(cell);
        QdfPoint[]? whole =
            molecule.AtomCount > MostAtoms ? null : Gather([.. molecule.Atoms.Select(atom => atom.Position)], axes);
        if (whole is null || TouchesImage(whole, axes))
        {
            string cause = whole is null
                ? $"-AsMolecule takes at most {MostAtoms} atoms out of a box."
                : $"The atoms come within {Vacuum} Å of their periodic images, so this is no lone molecule in a box.";
            return new Outcome(null, DataErrors.LeftOut(molecule.Id, DataErrors.PeriodicCell, cause, molecule.Source));
        }

        IEnumerable<QdfAtom> atoms = molecule.Atoms.Zip(whole, (atom, at) =>
            new QdfAtom(atom.AtomicNumber, at.X, at.Y, at.Z)
        );
        return new Outcome(molecule with { Atoms = [.. atoms], Cell = null, Stress = null }, null);
    }

    // Grows the molecule from its first atom, always by the atom that has an image nearest to it.
    private static QdfPoint[] Gather(QdfPoint[] positions, PeriodicAxes axes)
    {
        QdfPoint[] placed = [.. positions];
        double[] gaps = [.. positions.Select(_ => double.MaxValue)];
        List<int> left = [.. Enumerable.Range(1, positions.Length - 1)];
        for (int last = 0; left.Count > 0; left.Remove(last))
        {
            foreach (int atom in left)
            {
                QdfPoint image = positions[atom] - axes.Whole(positions[atom] - placed[last]);
                if (image.SquaredDistanceTo(placed[last]) is var gap && gap < gaps[atom])
                {
                    (placed[atom], gaps[atom]) = (image, gap);
                }
            }

            last = left.MinBy(atom => gaps[atom]);
        }

        return placed;
    }

    private static bool TouchesImage(QdfPoint[] positions, PeriodicAxes axes)
    {
        QdfPoint[] neighbours = [.. axes.Neighbours];
        return positions
            .Index()
            .Any(a =>
                positions
                    .Take(a.Index + 1)
                    .Any(b =>
                    {
                        QdfPoint nearest = axes.Whole(a.Item - b);
                        return Array.Exists(neighbours, step =>
                            (nearest + step).DistanceTo(default) > 1e-6
                            && a.Item.DistanceTo(b + nearest + step) < Vacuum
                        );
                    })
            );
    }
}
