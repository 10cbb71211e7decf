using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Jobs;
using Qdf.Learning.Relaxation;

namespace Qdf.Learning.Vibrations;

/// <param name="ZeroPointEnergy">In eV.</param>
/// <param name="Thermal">With the zero-point energy, and without the electronic one.</param>
internal sealed record Vibration(
    Relaxed Relaxed,
    NormalMode[] Modes,
    int SymmetryNumber,
    double ZeroPointEnergy,
    Thermochemistry Thermal
)
{
    public NormalMode[] Imaginary => Array.FindAll(Modes, mode => mode.Frequency < -Thermochemistry.Noise);
}

/// <summary>Frequencies and thermochemistry. A cell, or a structure with frozen atoms, only vibrates.</summary>
/// <param name="Pressure">In atm.</param>
/// <param name="AsGiven">Otherwise it finds a true minimum first.</param>
internal sealed record VibrationalAnalysis(
    double Temperature = Physics.RoomTemperature,
    double Pressure = 1,
    bool AsGiven = false
)
{
    private const int MostAtoms = 1000,
        MostSaddles = 4;

    // In Å: for equal distances, and for the push off a saddle.
    private const double SymmetryTolerance = 0.02,
        Push = 0.25;

    private readonly Relaxer _relaxer = AsGiven ? new(MaxSteps: 0) : new() { Aim = 0.001 };

    public async Task<Vibration> Run(Job job, QdfMolecule molecule)
    {
        var constraints = Constraints.Of(molecule);
        int[] moving = [.. Enumerable.Range(0, molecule.AtomCount).Where(atom => !constraints.Frozen[atom])];
        if (constraints.Held is [var held, ..])
        {
            throw InternalCoordinate.Invalid(
                molecule,
                $"holds its {held.Coordinate}. Vibrations allow only frozen atoms."
            );
        }

        if (moving.Length > MostAtoms)
        {
            throw JobErrors.Of(
                molecule,
                DataErrors.LimitExceeded,
                $"has more than the limit of {MostAtoms} moving atoms."
            );
        }

        Vibration found = await Analyze(job, await _relaxer.Run(job, molecule), moving);
        for (int saddle = 0; saddle < MostSaddles && !AsGiven && found.Imaginary is not []; saddle++)
        {
            QdfPoint[] x = found.Relaxed.Molecule.Positions();
            Array.ForEach(found.Imaginary, mode => x.Add(Push / mode.Motion.Longest(), mode.Motion));
            Relaxed lower = await _relaxer.Run(job, molecule.MovedTo(x));
            if (lower.Collapsed || lower.Energy >= found.Relaxed.Energy)
            {
                break;
            }

            found = await Analyze(job, lower with { Steps = found.Relaxed.Steps + lower.Steps }, moving);
        }

        return found;
    }

    private async Task<Vibration> Analyze(Job job, Relaxed relaxed, int[] moving)
    {
        QdfMolecule molecule = relaxed.Molecule;
        QdfPoint[] x = molecule.Positions();
        bool isAnchored = moving.Length < x.Length;
        (QdfPoint[] axes, int symmetryNumber, Thermochemistry thermal) = ([], 1, default);
        if (!isAnchored && molecule.Cell is null)
        {
            Shape shape = Shape.Maker(new BondGraph(molecule), _ => true, SymmetryTolerance)(x);
            axes = shape.Dimensions switch
            {
                0 => [],
                1 => (x.MaxBy(x[0].DistanceTo) - x[0]).Perpendiculars(),
                _ => [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)],
            };
            symmetryNumber = shape.Symmetry().Number;
            thermal =
                Thermochemistry.OfTranslation(molecule, Temperature, Pressure)
                + Thermochemistry.OfRotation(molecule, axes.Length, symmetryNumber, Temperature)
                + Thermochemistry.OfSpin(molecule);
        }

        NormalMode[] modes = await NormalModes.Of(
            job,
            molecule,
            moving,
            isAnchored ? [] : NormalModes.RigidMotions(x, axes)
        );
        double[] real =
        [
            .. modes.Select(mode => mode.Frequency).Where(nu => nu >= -Thermochemistry.Noise).Select(Math.Abs),
        ];
        thermal = real.Aggregate(thermal, (sum, nu) => sum + Thermochemistry.OfVibration(nu, Temperature));
        return new Vibration(relaxed, modes, symmetryNumber, real.Sum() * Physics.Wavenumber / 2, thermal);
    }
}
