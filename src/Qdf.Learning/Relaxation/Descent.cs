using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;

namespace Qdf.Learning.Relaxation;

/// <summary>
/// One structure's way downhill, by L-BFGS. It has no line search, so that each step is one evaluation and many
/// structures can share a batch: a step that goes uphill is taken back, and the next is shorter.
/// </summary>
internal sealed class Descent
{
    private const int Memory = 30;

    // In Å, for any one atom.
    private const double LongestStep = 0.25,
        ShortestStep = 1e-7;

    // In eV an atom: more than any atom gains from all its bonds.
    private const double DeepestFall = 10;

    private readonly List<(QdfPoint[] Step, QdfPoint[] Change, double Curvature)> _history = [];
    private readonly Relaxer _limits;
    private readonly Constraints _constraints;
    private readonly PeriodicAxes? _axes;

    // A strain times this length, in Å, is about as stiff as the move of one atom.
    private readonly double _strainLength;

    private double _reach = LongestStep;
    private QdfPoint[] _step = [];

    // The lowest point so far, and the one with the smallest force.
    private Place _here,
        _calmest;

    public Descent(SurfacePoint start, Relaxer limits, Constraints constraints)
    {
        (_limits, _constraints) = (limits, constraints);
        _axes = limits.Cell && start.Molecule.Cell is { } cell ? new PeriodicAxes(cell) : null;
        _strainLength = Math.Sqrt(5.0 * start.Molecule.AtomCount);
        _here = _calmest = PlaceOf(start);
    }

    public int Steps { get; private set; }

    public Relaxed Result => new(_here.Point, Steps, _here.MaxForce, _here.MaxForce <= _limits.MaxForce);

    private int Atoms => _here.Point.Forces.Length;

    /// <param name="pause">Ends it early. Another call goes on from there.</param>
    public async Task Run(Job job, Func<Relaxed, bool>? pause = null)
    {
        while (
            _here.MaxForce > _limits.Aim
            && Steps < _limits.MaxSteps
            && _reach >= ShortestStep
            && pause?.Invoke(Result) != true
        )
        {
            Learn(await job.TryAt(Atoms, Propose));
        }
    }

    // Null if the constraints cannot be met after so long a step.
    private QdfMolecule? Propose()
    {
        _step = Direction();
        double shortening = Math.Min(1, _reach / _step.Longest());
        _step = Array.ConvertAll(_step, move => shortening * move);

        QdfMolecule molecule = _here.Point.Molecule;
        QdfPoint[] x = molecule.Positions();
        x.Add(1, _step);
        QdfPoint Strained(QdfPoint at) =>
            _axes is null
                ? at
                : at + (1 / _strainLength * new QdfPoint(_step[^3].Dot(at), _step[^2].Dot(at), _step[^1].Dot(at)));
        return _here.Free.Restore(x)
            ? molecule.MovedTo(Array.ConvertAll(x, Strained)) with
            {
                Cell = molecule.Cell?.Map(Strained),
            }
            : null;
    }

    // No answer counts as a step too far.
    private void Learn(SurfacePoint? found)
    {
        Steps++;
        Place? there = found is null ? null : PlaceOf(found);
        if (there is not null)
        {
            Remember(there);
        }

        // In eV. A small rise may be rounding in single precision, and so may a larger one after a tiny step.
        double noise = _step.Longest() < 1e-4 ? 1e-3 * Atoms : 1e-5 * Atoms;
        if (there is null || there.Point.Energy > _here.Point.Energy + noise)
        {
            _reach = _step.Longest() / 2;
        }
        else if (IsInHole(there.Point))
        {
            SurfacePoint sane = _calmest.Point with { Flags = _calmest.Point.Flags | DomainFaults.Collapsed };
            (_here, _reach) = (_calmest with { Point = sane }, 0);
        }
        else
        {
            (_here, _reach) = (there, Math.Min(2 * _reach, LongestStep));
            _calmest = there.MaxForce < _calmest.MaxForce ? there : _calmest;
        }
    }

    // Atoms that were pressed together may also give back their forces' work over an ångström.
    private bool IsInHole(SurfacePoint point) =>
        _calmest.Point.Energy - point.Energy > _calmest.Forces.Sum(force => DeepestFall + force.Length());

    private void Remember(Place there)
    {
        QdfPoint[] change = [.. _here.Forces];
        change.Add(-1, there.Forces);
        if (_step.Dot(change) is > 0 and var curvature)
        {
            _history.Add((_step, change, curvature));
            _history.RemoveRange(0, Math.Max(0, _history.Count - Memory));
        }
        else
        {
            _history.Clear();
        }
    }

    // Nocedal's two loops, around the springs in place of a multiple of the identity.
    private QdfPoint[] Direction()
    {
        var springs = new SpringModel(_here.Point.Molecule);
        QdfPoint[] Solve(QdfPoint[] forces) => springs.Solve(forces, _here.Free);
        QdfPoint[] rest = [.. _here.Forces];
        double[] shares = new double[_history.Count];
        for (int k = _history.Count - 1; k >= 0; k--)
        {
            shares[k] = _history[k].Step.Dot(rest) / _history[k].Curvature;
            rest.Add(-shares[k], _history[k].Change);
        }

        double scale = _history is [.., var last] ? last.Curvature / last.Change.Dot(Solve(last.Change)) : 1;
        QdfPoint[] move = Array.ConvertAll(Solve(rest), row => scale * row);
        foreach ((int k, (QdfPoint[] step, QdfPoint[] change, double curvature)) in _history.Index())
        {
            move.Add(shares[k] - (change.Dot(move) / curvature), step);
        }

        return _here.Free.Project(move);
    }

    // A cell that moves is three more rows of forces. It has converged once its virial for each atom is small.
    private Place PlaceOf(SurfacePoint point)
    {
        var free = new FreeMotions(_constraints, point.Molecule.Positions());
        QdfPoint[] forces = free.Project([.. point.Forces]),
            virial = _axes is null ? [] : Virial(point);
        double largest = Math.Max(forces.Longest(), virial is [] ? 0 : virial.Longest() / forces.Length);
        return new Place(point, free, [.. forces, .. virial.Select(row => -1 / _strainLength * row)], largest);
    }

    // Only strains within the directions that repeat count, so a slab keeps its vacuum.
    private QdfPoint[] Virial(SurfacePoint point)
    {
        QdfPoint[] w = Array.ConvertAll(point.Virial, _axes!.Project);
        QdfPoint[] columns = [new(w[0].X, w[1].X, w[2].X), new(w[0].Y, w[1].Y, w[2].Y), new(w[0].Z, w[1].Z, w[2].Z)];
        return Array.ConvertAll(columns, _axes.Project);
    }

    /// <param name="Forces">Those that no constraint bears.</param>
    private sealed record Place(SurfacePoint Point, FreeMotions Free, QdfPoint[] Forces, double MaxForce);
}
