using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Jobs;

namespace Qdf.Learning.Relaxation;

/// <summary>A distance in Å, or an angle or a dihedral in degrees.</summary>
internal class InternalCoordinate
{
    private const double Straight = 179.9,
        LongestDistance = 100;

    // In a cell, each atom counts at its image that is nearest to the one before.
    private readonly QdfPoint[] _shifts;

    /// <param name="numbers">Two to four atoms, numbered from 1, and then any others that it depends on.</param>
    public InternalCoordinate(QdfMolecule molecule, IReadOnlyList<int> numbers)
    {
        Atoms = [.. numbers.Select(number => Index(molecule, number))];
        _shifts = new QdfPoint[Atoms.Length];
        QdfPoint[] x = molecule.Positions();
        for (int n = 1; n < Atoms.Length && molecule.Cell is { } cell; n++)
        {
            _shifts[n] = _shifts[n - 1] - new PeriodicAxes(cell).Whole(x[Atoms[n]] - x[Atoms[n - 1]]);
        }

        bool IsLine(QdfPoint[] three) => Measures.Angle(three[0], three[1], three[2]) is not (> 2 and < 178);
        if (IsDihedral && (IsLine(Points(x)[..3]) || IsLine(Points(x)[1..4])))
        {
            throw Invalid(molecule, $"has no {this}, since three of those atoms lie on a line.");
        }
    }

    /// <summary>Counted from 0.</summary>
    public int[] Atoms { get; }

    public bool IsDistance => Atoms.Length == 2;

    public bool IsDihedral => Atoms.Length >= 4;

    private string Kind =>
        IsDistance ? "distance"
        : IsDihedral ? "dihedral"
        : "angle";

    public static int Index(QdfMolecule molecule, int number) =>
        number <= molecule.AtomCount
            ? number - 1
            : throw Invalid(molecule, $"has no atom {number}: they are numbered from 1 to {molecule.AtomCount}.");

    public static QdfException Invalid(QdfMolecule molecule, FormattableString cause) =>
        JobErrors.Of(molecule, JobErrors.InvalidConstraint, cause);

    /// <summary>Gives the value again if the coordinate can have it.</summary>
    public double Require(QdfMolecule molecule, double value) =>
        IsDihedral || (value > 0 && value <= (IsDistance ? LongestDistance : 180))
            ? value
            : throw Invalid(
                molecule,
                $"cannot have its {this} at {value}: it lies above 0, up to {(IsDistance ? LongestDistance : 180)}."
            );

    public virtual double At(QdfPoint[] x) =>
        Points(x) switch
        {
            [var a, var b] => a.DistanceTo(b),
            [var a, var b, var c] => Measures.Angle(a, b, c),
            var p => Measures.Dihedral(p[0], p[1], p[2], p[3]),
        };

    /// <summary>How far it must change to reach the target.</summary>
    public double Gap(QdfPoint[] x, double target) => IsDihedral ? Measures.Turn(At(x), target) : target - At(x);

    /// <summary>
    /// What is zero at the target, and smooth near these positions. A straight angle can bend two ways, and needs two.
    /// </summary>
    public IEnumerable<Func<QdfPoint[], double>> Conditions(QdfPoint[] near, double target)
    {
        static QdfPoint Bend(QdfPoint[] p) => (p[0] - p[1]).Unit() + (p[2] - p[1]).Unit();
        Func<QdfPoint[], double> Along(QdfPoint across) => x => Bend(Points(x)).Dot(across);
        return Atoms.Length == 3 && target > Straight
            ? (Points(near)[2] - Points(near)[0]).Perpendiculars().Select(Along)
            : [x => Gap(x, target)];
    }

    public override string ToString() => $"{Kind} {string.Join('-', Atoms.Select(atom => atom + 1))}";

    private QdfPoint[] Points(QdfPoint[] x) => [.. Atoms.Select((atom, n) => x[atom] + _shifts[n])];
}
