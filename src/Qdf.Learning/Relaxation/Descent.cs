using Qdf.Chemistry;
using Qdf.Learning.Prediction;

namespace Qdf.Learning.Relaxation;

/// <param name="MaxForce">In eV/Å.</param>
/// <param name="Cell">Whether the repeating edges of a cell move too.</param>
internal sealed record RelaxationLimits(double MaxForce, int MaxSteps, bool Cell);

/// <summary>
/// One structure's way downhill, by L-BFGS. It has no line search, so that each step is one evaluation and many
/// structures can share a batch: a step that goes uphill is taken back, and the next is shorter.
/// </summary>
internal sealed class Descent(SurfacePoint start, RelaxationLimits limits)
{
    private const int Memory = 30;

    // In Å, for any one atom.
    private const double LongestStep = 0.25,
        ShortestStep = 1e-7;

    private readonly List<(QdfPoint[] Step, QdfPoint[] Change, double Curvature)> _history = [];
    private readonly PeriodicAxes? _axes =
        limits.Cell && start.Molecule.Cell is { } cell ? new PeriodicAxes(cell) : null;

    // A strain times this length, in Å, is about as stiff as the move of one atom.
    private readonly double _strainLength = Math.Sqrt(5.0 * start.Molecule.AtomCount);

    // In eV. A rise this small may be rounding in single precision.
    private readonly double _noise = 1e-5 * start.Molecule.AtomCount;

    private double _reach = LongestStep;
    private QdfPoint[] _step = [];

    /// <summary>The lowest point so far.</summary>
    public SurfacePoint Point { get; private set; } = start;

    public int Steps { get; private set; }

    /// <summary>On an atom, or on a cell that moves: a row of its virial, over the number of atoms.</summary>
    public double MaxForce =>
        Math.Max(Point.Forces.Longest(), _axes is null ? 0 : Virial(Point).Longest() / Point.Forces.Length);

    public bool Converged => MaxForce <= limits.MaxForce;

    public bool IsFinished => Converged || Steps >= limits.MaxSteps || _reach < ShortestStep;

    /// <summary>Where to look next.</summary>
    public QdfMolecule Propose()
    {
        _step = Direction();
        double shortening = Math.Min(1, _reach / _step.Longest());
        _step = Array.ConvertAll(_step, move => shortening * move);

        QdfMolecule molecule = Point.Molecule;
        QdfPoint Strained(QdfPoint x) =>
            _axes is null
                ? x
                : x + (1 / _strainLength * new QdfPoint(_step[^3].Dot(x), _step[^2].Dot(x), _step[^1].Dot(x)));
        return molecule with
        {
            Atoms = [.. molecule.Atoms.Select((atom, i) => atom.At(Strained(atom.Position + _step[i])))],
            Cell = molecule.Cell?.Map(Strained),
        };
    }

    /// <param name="found">At the proposed structure, or null if the model has no answer there.</param>
    public void Learn(SurfacePoint? found)
    {
        Steps++;
        bool lower = found?.Energy <= Point.Energy + _noise;
        if (found is not null)
        {
            QdfPoint[] change = Forces(Point);
            change.Add(-1, Forces(found));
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

        (Point, _reach) = lower ? (found!, Math.Min(2 * _reach, LongestStep)) : (Point, _step.Longest() / 2);
    }

    // Nocedal's two loops, around the springs in place of a multiple of the identity.
    private QdfPoint[] Direction()
    {
        var springs = new SpringModel(Point.Molecule);
        QdfPoint[] rest = Forces(Point);
        double[] shares = new double[_history.Count];
        for (int k = _history.Count - 1; k >= 0; k--)
        {
            shares[k] = _history[k].Step.Dot(rest) / _history[k].Curvature;
            rest.Add(-shares[k], _history[k].Change);
        }

        double scale = _history is [.., var last] ? last.Curvature / last.Change.Dot(springs.Solve(last.Change)) : 1;
        QdfPoint[] move = Array.ConvertAll(springs.Solve(rest), row => scale * row);
        foreach ((int k, (QdfPoint[] step, QdfPoint[] change, double curvature)) in _history.Index())
        {
            move.Add(shares[k] - (change.Dot(move) / curvature), step);
        }

        return move;
    }

    // A cell that moves is three more rows.
    private QdfPoint[] Forces(SurfacePoint point) =>
        [.. point.Forces, .. _axes is null ? [] : Virial(point).Select(row => -1 / _strainLength * row)];

    // Only strains within the directions that repeat count, so a slab keeps its vacuum.
    private QdfPoint[] Virial(SurfacePoint point)
    {
        QdfPoint[] w = Array.ConvertAll(point.Virial, _axes!.Project);
        QdfPoint[] columns = [new(w[0].X, w[1].X, w[2].X), new(w[0].Y, w[1].Y, w[2].Y), new(w[0].Z, w[1].Z, w[2].Z)];
        return Array.ConvertAll(columns, _axes.Project);
    }
}
