namespace Qdf.Chemistry.Formats;

/// <summary>Takes a molecule out of the periodic box that a plane-wave code or a simulation had to put it in.</summary>
internal static class BoxedMolecule
{
    /// <summary>In Å. Atoms that are closer than this interact too much to be called apart.</summary>
    private const double Vacuum = 4;
    private const int MostAtoms = 2000;

    /// <summary>The molecule in one piece and without its cell, or null if it is not alone in its box.</summary>
    public static QdfMolecule? Free(QdfMolecule molecule, QdfCell cell, IReporter reporter)
    {
        if (molecule.AtomCount > MostAtoms)
        {
            string cause = $"-AsMolecule takes at most {MostAtoms} atoms out of a box.";
            return reporter.LeaveOut(molecule, PeriodicCell, cause);
        }

        var axes = new PeriodicAxes(cell);
        QdfPoint[] whole = Gather([.. molecule.Atoms.Select(atom => atom.Position)], axes);
        if (TouchesImage(whole, axes))
        {
            string cause = $"The atoms come within {Vacuum} Å of their periodic images";
            return reporter.LeaveOut(molecule, PeriodicCell, $"{cause}, so this is no lone molecule in a box.");
        }

        if (molecule.Stress is not null)
        {
            reporter.WarnOnce("-AsMolecule drops the stress along with the cell.");
        }

        IEnumerable<QdfAtom> atoms = molecule.Atoms.Zip(whole, (atom, position) => atom.At(position));
        molecule = molecule with { Atoms = [.. atoms], Cell = null, Stress = null };
        return molecule.Forces is null ? molecule.WithoutDerivatives() : molecule;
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
        bool Touch(QdfPoint a, QdfPoint b)
        {
            QdfPoint nearest = axes.Whole(a - b);
            bool IsNearImage(QdfPoint shift) => shift.DistanceTo(default) > 1e-6 && a.DistanceTo(b + shift) < Vacuum;
            return neighbours.Any(step => IsNearImage(nearest + step));
        }

        return positions.Index().Any(a => positions.Take(a.Index + 1).Any(b => Touch(a.Item, b)));
    }
}
