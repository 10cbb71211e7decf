using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;
using static Qdf.Learning.Jobs.Physics;

namespace Qdf.Learning.Conformers;

/// <param name="Descent">Paused near the minimum. Null if it has ended.</param>
internal sealed record Minimum(Relaxed Relaxed, Shape Shape, Descent? Descent)
{
    public double Energy => Relaxed.Energy;

    /// <summary>The starts that were made from it.</summary>
    public int Children { get; set; }
}

/// <summary>
/// A Monte Carlo search among minima. A start is a low minimum after a few moves, and its relaxation is given up once
/// it is plainly too high or nears a known one.
/// </summary>
internal sealed class ConformerPool
{
    // Relaxations at a time. It is fixed, so that the threads do not change the result.
    private const int Walkers = 12;

    // For each move that the structure has: all starts, and those in a row that may find nothing new.
    private const int MostStarts = 25,
        MostIdleStarts = 10;

    // Draws that may give only known starts.
    private const int MostDraws = 60;

    // In eV/Å. Below it, a structure is plainly in its basin.
    private const double RoughForce = 0.02;

    // In Å.
    private const double SameShape = 0.08;

    // Minima this far beyond the window are kept as steps on the way, as a boat is between two chairs.
    private const double Margin = 1.5 * KcalPerMol;

    private readonly Job _job;
    private readonly Random _random;
    private readonly double _window,
        _effort;
    private readonly ConformerMoves _moves;
    private readonly Constraints _unconstrained;
    private readonly Func<QdfPoint[], Shape> _shapeOf;
    private readonly List<Minimum> _minima;
    private readonly List<Shape> _starts = [];
    private int _lastFind;

    public ConformerPool(Job job, Relaxed first, double window, double effort, Random random)
    {
        (_job, _window, _effort, _random) = (job, window, effort, random);
        var graph = new BondGraph(first.Molecule);
        Stereochemistry = new Stereochemistry(first.Molecule, graph);
        _moves = new ConformerMoves(first.Molecule, graph, Stereochemistry);
        _unconstrained = Constraints.Of(first.Molecule);

        // Where a methyl's hydrogens point makes no conformer.
        bool IsSkeleton(int atom) =>
            graph.Atoms[atom].AtomicNumber != 1 || graph[atom] is not [int only] || graph.Atoms[only].AtomicNumber != 6;
        _shapeOf = Shape.Maker(graph, IsSkeleton, SameShape);
        _minima = [new Minimum(first, _shapeOf(first.Molecule.Positions()), null)];
    }

    /// <summary>Soft torsions must settle, or one minimum would look like several.</summary>
    public static Relaxer Relaxer { get; } = new(MaxSteps: 400) { Aim = 0.003 };

    public Stereochemistry Stereochemistry { get; }

    private double Budget => _effort * MostStarts * _moves.Flexibility;

    private double Lowest => _minima.Min(minimum => minimum.Energy);

    // However narrow the window, the way to the lowest minimum may lead over higher ones.
    private double Ceiling => Lowest + Math.Max(_window, 2 * Margin);

    public async Task Search()
    {
        // A walker that finds no new start ends, although another may yet give it a parent.
        for (int before = -1; before < _starts.Count; )
        {
            before = _starts.Count;
            await Task.WhenAll(Enumerable.Range(0, Walkers).Select(_ => Walk()));
        }
    }

    /// <summary>Finishes the relaxations, and gives the different minima in the window, the lowest first.</summary>
    public async Task<Minimum[]> Polish()
    {
        double limit = Lowest + _window + (Margin / 3);
        Minimum[] near = [.. _minima.Where(minimum => minimum.Energy <= limit)];
        await Task.WhenAll(near.Select(minimum => minimum.Descent?.Run(_job) ?? Task.CompletedTask));
        List<Minimum> kept = [];
        IEnumerable<Relaxed> ends = near.Select(minimum => minimum.Descent?.Result ?? minimum.Relaxed);
        foreach (Relaxed end in ends.Where(IsSound).OrderBy(end => end.Energy))
        {
            Shape shape = _shapeOf(end.Molecule.Positions());
            if (
                kept is []
                || (end.Energy <= kept[0].Energy + _window && !kept.Exists(other => other.Shape.Matches(shape)))
            )
            {
                kept.Add(new Minimum(end, shape, null));
            }
        }

        // The first structure sets the bonds, so it is sound even if all lower ones have changed theirs.
        return kept is [] ? [_minima[0]] : [.. kept];
    }

    private bool IsSound(Relaxed end) => !end.Collapsed && Stereochemistry.IsKept(end.Molecule);

    private async Task Walk()
    {
        while (
            _starts.Count < Budget
            && _starts.Count - _lastFind < Walkers + (_effort * MostIdleStarts * _moves.Flexibility)
            && NewStart() is { } start
        )
        {
            _job.Progress = 0.7 * _starts.Count / Budget;
            if (await _job.TryAt(start.AtomCount, () => start) is { } point)
            {
                await Descend(point);
            }
        }
    }

    private QdfMolecule? NewStart()
    {
        // Each child makes a parent seem higher, so the search spreads out from the lowest.
        double wear = KcalPerMol / _moves.Flexibility;
        for (int draw = 0; draw < MostDraws; draw++)
        {
            _job.Cancellation.ThrowIfCancellationRequested();
            Minimum parent = _minima.MinBy(minimum => minimum.Energy + (wear * minimum.Children))!;
            parent.Children++;

            // The first starts scatter widely.
            bool scatters = _starts.Count < Budget / 5;
            int count = scatters ? _random.Next(1, _moves.Flexibility + 2) : 1 + (_random.Next(5) / 2);
            QdfPoint[] x = _moves.Apply(parent.Relaxed.Molecule.Positions(), count, _random);
            Shape shape = _shapeOf(x);
            if (!_starts.Exists(shape.Matches) && !_minima.Exists(minimum => minimum.Shape.Matches(shape)))
            {
                _starts.Add(shape);
                return parent.Relaxed.Molecule.MovedTo(x);
            }
        }

        return null;
    }

    private async Task Descend(SurfacePoint start)
    {
        var descent = new Descent(start, Relaxer, _unconstrained);
        await descent.Run(_job, now => now.MaxForce < RoughForce || IsHopeless(now) || IsKnown(now));
        Relaxed end = descent.Result;
        if (end.Energy < Ceiling + Margin && !IsKnown(end) && IsSound(end))
        {
            _lastFind = end.Energy < Ceiling ? _starts.Count : _lastFind;
            _minima.Add(new Minimum(end, _shapeOf(end.Molecule.Positions()), descent));
        }
    }

    // What a relaxation may still gain falls quickly with its steps.
    private bool IsHopeless(Relaxed now) => now.Steps >= 5 && now.Energy - (40 * KcalPerMol / now.Steps) > Ceiling;

    private bool IsKnown(Relaxed now) =>
        now.MaxForce < 10 * RoughForce
        && _shapeOf(now.Molecule.Positions()) is var shape
        && _minima.Exists(minimum => minimum.Energy < now.Energy + (0.1 * KcalPerMol) && minimum.Shape.Matches(shape));
}
