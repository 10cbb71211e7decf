using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;

namespace Qdf.Learning.Relaxation;

/// <summary>Where a relaxation ended.</summary>
/// <param name="MaxForce">What is left, in eV/Å, of the forces that no constraint bears.</param>
internal sealed record Relaxed(SurfacePoint Point, int Steps, double MaxForce, bool Converged)
{
    public QdfMolecule Molecule => Point.Molecule;

    public double Energy => Point.Energy;

    public bool Collapsed => Point.Flags.HasFlag(DomainFaults.Collapsed);
}

/// <summary>Takes structures to the nearest minimum that their constraints allow.</summary>
/// <param name="MaxForce">In eV/Å. Below it, a structure has converged.</param>
/// <param name="Cell">Whether the repeating edges of a cell move too.</param>
internal sealed record Relaxer(double MaxForce = Relaxer.UsualForce, int MaxSteps = 500, bool Cell = false)
{
    public const double UsualForce = 0.01;

    // Between the pushes that bring a coordinate to a distant value.
    private static readonly Relaxer Briefly = new(0.1, 8);

    /// <summary>A smaller force to go on to, for jobs that need soft torsions settled.</summary>
    public double Aim { get; init; } = MaxForce;

    /// <param name="constraints">The molecule's own, unless given.</param>
    public async Task<Relaxed> Run(Job job, QdfMolecule molecule, Constraints? constraints = null)
    {
        constraints ??= Constraints.Of(molecule);
        if (Cell && molecule.Cell is not null && constraints.Held is [var held, ..])
        {
            throw InternalCoordinate.Invalid(molecule, $"cannot hold its {held.Coordinate} while its cell relaxes.");
        }

        if (constraints.OnTheWayFrom(molecule.Positions()) is not null)
        {
            molecule = constraints.Turned(molecule);
        }

        while (constraints.OnTheWayFrom(molecule.Positions()) is { } nearer)
        {
            molecule = (await Briefly.Run(job, molecule, nearer)).Molecule;
        }

        var descent = new Descent(await job.At(constraints.Impose(molecule)), this, constraints);
        await descent.Run(job);
        return descent.Result;
    }
}
