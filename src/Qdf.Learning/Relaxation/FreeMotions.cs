using Qdf.Chemistry;

namespace Qdf.Learning.Relaxation;

/// <summary>The motions that constraints leave free at some positions: SHAKE and RATTLE.</summary>
internal sealed class FreeMotions
{
    private const int MostSweeps = 500;
    private const double Tolerance = 1e-8;

    private readonly bool[] _frozen;
    private readonly Func<int, double> _mobility;
    private readonly List<(Func<QdfPoint[], double> Gap, (int Atom, QdfPoint Slope)[] Gradient, double Give)> _held =
    [];

    /// <param name="masses">Light atoms yield more. Without them, all atoms yield alike.</param>
    public FreeMotions(Constraints constraints, QdfPoint[] x, double[]? masses = null)
    {
        _frozen = constraints.Frozen;
        _mobility = atom => _frozen[atom] ? 0 : 1 / (masses?[atom] ?? 1);
        foreach ((InternalCoordinate coordinate, double target) in constraints.Held)
        {
            foreach (Func<QdfPoint[], double> gap in coordinate.Conditions(x, target))
            {
                (int Atom, QdfPoint Slope)[] gradient = Gradient(gap, coordinate.Atoms, x);
                _held.Add((gap, gradient, gradient.Sum(each => _mobility(each.Atom) * each.Slope.Dot(each.Slope))));
            }
        }
    }

    /// <summary>The degrees of freedom.</summary>
    public int Count => (3 * _frozen.Count(false)) - _held.Count(each => each.Give > 0);

    /// <summary>By central differences, which cost nothing beside a model's forces.</summary>
    public static (int Atom, QdfPoint Slope)[] Gradient(Func<QdfPoint[], double> function, int[] atoms, QdfPoint[] x)
    {
        const double Step = 1e-5;
        double Slope(int atom, QdfPoint direction)
        {
            QdfPoint place = x[atom];
            x[atom] = place + (Step * direction);
            double ahead = function(x);
            x[atom] = place - (Step * direction);
            double behind = function(x);
            x[atom] = place;
            return (ahead - behind) / (2 * Step);
        }

        return Array.ConvertAll(atoms, atom =>
            (atom, new QdfPoint(Slope(atom, new(1, 0, 0)), Slope(atom, new(0, 1, 0)), Slope(atom, new(0, 0, 1))))
        );
    }

    /// <summary>Takes out, in place, the part of a motion that would break a constraint.</summary>
    public QdfPoint[] Project(QdfPoint[] motion)
    {
        for (int atom = 0; atom < _frozen.Length; atom++)
        {
            motion[atom] = _frozen[atom] ? default : motion[atom];
        }

        double size = _held is [] ? 0 : motion.Longest();
        Sweep(motion, Tolerance * size, n => _held[n].Gradient.Sum(each => each.Slope.Dot(motion[each.Atom])));
        return motion;
    }

    /// <summary>Moves nearby positions, in place, until the held coordinates have their values. It may fail.</summary>
    public bool Restore(QdfPoint[] x) => Sweep(x, Tolerance, n => _held[n].Gap(x));

    // One constraint after another, until none has an error.
    private bool Sweep(QdfPoint[] vectors, double tolerance, Func<int, double> error)
    {
        bool met = _held is [];
        for (int sweep = 0; sweep < MostSweeps && !met; sweep++)
        {
            met = true;
            foreach ((int n, (_, (int Atom, QdfPoint Slope)[] gradient, double give)) in _held.Index())
            {
                double missed = error(n);
                met &= Math.Abs(missed) <= tolerance;
                foreach ((int atom, QdfPoint slope) in give > 0 ? gradient : [])
                {
                    vectors[atom] -= missed / give * _mobility(atom) * slope;
                }
            }
        }

        return met;
    }
}
