using Qdf.Chemistry;

namespace Qdf.Learning.Relaxation;

/// <summary>
/// A rough Hessian: springs between near atoms, stiff along bonds, softer across angles and slack for torsions. Steps
/// measured against it need no history to tell these apart.
/// </summary>
internal sealed class SpringModel
{
    // In eV/Å², of a bond and of what holds every atom in place.
    private const double Stiffness = 30,
        Anchor = 0.05;

    // A spring resists a move across it by this share of one along it.
    private const double Across = 0.02;

    // In Å. With hydrogen's own radius, H–C–H angles would have no spring.
    private const double SmallestRadius = 0.55;

    // Over the sum of the radii.
    private const double Reach = 2.4;

    private readonly List<(int I, int J, QdfPoint Direction, double K)> _springs = [];
    private readonly int _atoms;

    public SpringModel(QdfMolecule molecule)
    {
        _atoms = molecule.AtomCount;
        double[] radii =
        [
            .. molecule.Atoms.Select(atom => Math.Max(Elements.CovalentRadius(atom.AtomicNumber), SmallestRadius)),
        ];
        var neighbours = new Neighbourhood(molecule, Math.Min(Reach * 2 * radii.Max(), 5));
        for (int i = 0; i < _atoms; i++)
        {
            foreach ((int j, QdfPoint offset, double squared, bool ahead) in neighbours.Of(i))
            {
                double stretch = squared / Math.Pow(radii[i] + radii[j], 2);
                if (ahead && squared > 0 && stretch < Reach * Reach)
                {
                    _springs.Add(
                        (i, j, 1 / Math.Sqrt(squared) * offset, Stiffness * Math.Exp(-1.25 * Math.Max(stretch - 1, 0)))
                    );
                }
            }
        }
    }

    /// <summary>
    /// The move that would balance these forces, by conjugate gradients. Rows beyond the atoms are as stiff as a bond.
    /// </summary>
    public QdfPoint[] Solve(QdfPoint[] forces, FreeMotions free)
    {
        QdfPoint[] move = new QdfPoint[forces.Length],
            residual = free.Project([.. forces]),
            direction = [.. residual];
        double size = residual.Dot(residual),
            enough = 1e-6 * size;
        for (int n = 0; n < 200 && size > enough; n++)
        {
            QdfPoint[] response = free.Project(Resistance(direction));
            double length = size / direction.Dot(response),
                before = size;
            move.Add(length, direction);
            residual.Add(-length, response);
            size = residual.Dot(residual);
            for (int i = 0; i < direction.Length; i++)
            {
                direction[i] = residual[i] + (size / before * direction[i]);
            }
        }

        return move;
    }

    private QdfPoint[] Resistance(QdfPoint[] move)
    {
        var forces = new QdfPoint[move.Length];
        for (int i = 0; i < move.Length; i++)
        {
            forces[i] = (i < _atoms ? Anchor : Stiffness) * move[i];
        }

        foreach ((int i, int j, QdfPoint direction, double k) in _springs)
        {
            QdfPoint stretch = move[i] - move[j],
                force = k * ((direction.Dot(stretch) * direction) + (Across * stretch));
            forces[i] += force;
            forces[j] -= force;
        }

        return forces;
    }
}
