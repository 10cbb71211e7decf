using Qdf.Chemistry;
using Qdf.Learning.Models;

namespace Qdf.Learning.Training;

/// <summary>
/// Copies of a molecule as a cheaper method might have given it. They keep the labels of the original.
/// </summary>
internal static class GeometryNoise
{
    // A method tends to make all bonds too long or all too short, which noise on single atoms never does: 0.8% at 0.04
    // Å.
    private const double StretchPerRootNoise = 0.04;

    /// <summary>Forces and densities belong to the exact geometry, so a copy would contradict them.</summary>
    public static bool Applies(Architecture architecture, QdfMolecule molecule) =>
        architecture.Settings.GeometryNoise > 0
        && architecture.DensityTarget is null
        && !architecture.LearnsDerivativesOf(molecule);

    /// <summary>
    /// The molecule itself half of the time: a model that only meets copies is worse at exact geometries.
    /// </summary>
    public static QdfMolecule Draw(QdfMolecule molecule, double noise, Random random) =>
        random.Next(2) == 0 ? molecule : Disturb(molecule, noise, random);

    /// <param name="noise">Each copy draws its standard deviation from zero up to this, in Å.</param>
    public static QdfMolecule Disturb(QdfMolecule molecule, double noise, Random random)
    {
        double stretch = 1 + (StretchPerRootNoise * Math.Sqrt(noise) * random.NextNormal());
        double spread = noise * random.NextDouble();
        return molecule with
        {
            Atoms =
            [
                .. molecule.Atoms.Select(atom =>
                    atom.At((stretch * atom.Position) + (spread * random.NextNormalPoint()))
                ),
            ],
            Cell = molecule.Cell?.Map(edge => stretch * edge),
        };
    }

    /// <summary>The molecule in an orientation drawn evenly from all.</summary>
    public static QdfMolecule Turn(QdfMolecule molecule, Random random)
    {
        static QdfPoint Unit(QdfPoint vector) => 1 / Math.Sqrt(vector.Dot(vector)) * vector;
        QdfPoint x = Unit(random.NextNormalPoint()),
            y = Unit(x.Cross(random.NextNormalPoint())),
            z = x.Cross(y);
        return molecule with
        {
            Atoms = [.. molecule.Atoms.Select(atom => atom.At((atom.X * x) + (atom.Y * y) + (atom.Z * z)))],
        };
    }
}
