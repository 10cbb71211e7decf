using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Jobs;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;

namespace Qdf.Learning.Dynamics;

/// <param name="Time">In fs.</param>
/// <param name="Velocities">In Å/fs.</param>
/// <param name="KineticEnergy">In eV.</param>
internal sealed record Frame(
    SurfacePoint Point,
    double Time,
    QdfPoint[] Velocities,
    double KineticEnergy,
    double Temperature
);

/// <summary>
/// One structure in motion: velocity Verlet with RATTLE, between two half steps of a Langevin thermostat. In that
/// order the time step does not bias the temperature.
/// </summary>
internal sealed class Trajectory
{
    /// <summary>The label by which a saved frame keeps its time.</summary>
    public const string TimeLabel = "Time";

    private readonly MolecularDynamics _settings;
    private readonly Constraints _constraints;
    private readonly Random _random;
    private readonly double[] _masses;
    private readonly double _startTime;
    private readonly QdfPoint[] _velocities;

    // Otherwise its centre of mass is given no heat, and counts towards no temperature.
    private readonly bool _isAnchoredOrAtom;

    private SurfacePoint _point;
    private FreeMotions _free;
    private double _energyBefore;
    private long _steps;

    /// <param name="given">With the velocities and time to go on from, if it has them.</param>
    /// <param name="start">Meets the constraints.</param>
    public Trajectory(MolecularDynamics settings, QdfMolecule given, SurfacePoint start, long replica)
    {
        (_settings, _point, _constraints) = (settings, start, Constraints.Of(given));
        _masses = Array.ConvertAll(given.Masses(), mass => mass * Physics.Dalton);
        _isAnchoredOrAtom = given.AtomCount == 1 || _constraints.Frozen.Contains(true);
        _startTime = given.Velocities is null ? 0 : given.Properties.GetValueOrDefault(TimeLabel);
        _free = new FreeMotions(_constraints, start.Molecule.Positions(), _masses);

        // A run that goes on must not hear the same noise again.
        long stream = (long)Hashing.Mix((ulong)replica) ^ BitConverter.DoubleToInt64Bits(_startTime);
        _random = Randomness.For(settings.Seed, Randomness.Purpose.Job, stream);
        _velocities = _free.Project(given.Velocities?.ToArray() ?? Thermal());
        if (given.Velocities is null && Temperature() is > 0 and var drawn)
        {
            _velocities.Add(Math.Sqrt(settings.Temperature / drawn) - 1, _velocities);
        }
    }

    public double Time => _startTime + (_steps * _settings.TimeStep);

    public Frame Frame => new(_point, Time, [.. _velocities], Kinetic(), Temperature());

    /// <summary>The first half of a step. Null if the constraints cannot follow it.</summary>
    public QdfMolecule? Move()
    {
        _steps++;
        Thermostat();
        _energyBefore = _point.Energy + Kinetic();
        Kick();
        QdfPoint[] before = _point.Molecule.Positions(),
            x = [.. before];
        x.Add(_settings.TimeStep, _velocities);
        if (!_free.Restore(x))
        {
            return null;
        }

        for (int i = 0; i < x.Length; i++)
        {
            _velocities[i] = 1 / _settings.TimeStep * (x[i] - before[i]);
        }

        return _point.Molecule.MovedTo(x);
    }

    /// <summary>The second half. False if the structure has blown up.</summary>
    public bool Arrive(SurfacePoint point)
    {
        (_point, _free) = (point, new FreeMotions(_constraints, point.Molecule.Positions(), _masses));
        Kick();
        _free.Project(_velocities);
        double error = Math.Abs(point.Energy + Kinetic() - _energyBefore);
        Thermostat();

        // In eV. A sound step errs by a hundredth of that.
        return error < Math.Max(1, Math.Sqrt(_masses.Length / 10.0));
    }

    private void Kick()
    {
        for (int i = 0; i < _masses.Length; i++)
        {
            _velocities[i] += _constraints.Frozen[i] ? default : _settings.TimeStep / 2 / _masses[i] * _point.Forces[i];
        }
    }

    private void Thermostat()
    {
        if (_settings.DampingTime is { } damping)
        {
            double kept = Math.Exp(-_settings.TimeStep / 2 / damping);
            _velocities.Add(kept - 1, _velocities);
            _velocities.Add(Math.Sqrt(1 - (kept * kept)), _free.Project(Thermal()));
        }
    }

    // From Maxwell and Boltzmann's distribution.
    private QdfPoint[] Thermal()
    {
        double kT = Physics.Boltzmann * _settings.Temperature;
        QdfPoint[] drawn = Array.ConvertAll(_masses, mass => Math.Sqrt(kT / mass) * _random.NextNormalPoint());
        QdfPoint drift = Drift(drawn);
        return Array.ConvertAll(drawn, velocity => velocity - drift);
    }

    private QdfPoint Drift(QdfPoint[] velocities) =>
        _isAnchoredOrAtom ? default : 1 / _masses.Sum() * velocities.Select((v, i) => _masses[i] * v).Sum();

    private double Kinetic(QdfPoint drift = default) =>
        _velocities.Select((velocity, i) => _masses[i] * velocity.SquaredDistanceTo(drift) / 2).Sum();

    private double Temperature()
    {
        int freedom = _free.Count - (_isAnchoredOrAtom ? 0 : 3);
        return freedom > 0 ? 2 * Kinetic(Drift(_velocities)) / (freedom * Physics.Boltzmann) : 0;
    }
}
