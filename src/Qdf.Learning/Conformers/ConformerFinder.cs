using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Jobs;
using Qdf.Learning.Models;
using Qdf.Learning.Relaxation;

namespace Qdf.Learning.Conformers;

/// <param name="Population">Its share of the conformers given, with its mirror image's.</param>
/// <param name="HasMirrorImage">Whether it stands for two conformers, as gauche butane does.</param>
internal sealed record Conformer(Relaxed Relaxed, double Population, bool HasMirrorImage);

/// <summary>Finds a structure's conformers, each once and the lowest first.</summary>
/// <param name="Window">In eV above the lowest.</param>
/// <param name="Effort">A factor on the number of starts.</param>
internal sealed record ConformerFinder(
    double Window = ConformerFinder.UsualWindow,
    double Temperature = Physics.RoomTemperature,
    int Seed = 0,
    double Effort = 1
)
{
    public const double UsualWindow = 6 * Physics.KcalPerMol;

    private const int MostAtoms = 500;

    public async Task<Conformer[]> Run(Job job, QdfMolecule molecule)
    {
        Require(molecule);
        Random random = Randomness.For(Seed, Randomness.Purpose.Job);
        Relaxed first = await ConformerPool.Relaxer.Run(job, molecule.Shaken(random, 0.03));
        if (first.Collapsed)
        {
            return [new Conformer(first, 1, false)];
        }

        var pool = new ConformerPool(job, first, Window, Effort, random);
        await pool.Search();
        Minimum[] minima = await pool.Polish();

        // A symmetric conformer has fewer distinct orientations, and a chiral one has its mirror image too.
        (int Number, bool IsChiral)[] symmetries = Array.ConvertAll(minima, minimum => minimum.Shape.Symmetry());
        double Weight(Minimum minimum, (int Number, bool IsChiral) symmetry) =>
            Math.Exp((minima[0].Energy - minimum.Energy) / (Physics.Boltzmann * Temperature))
            * (symmetry.IsChiral ? 2 : 1)
            / symmetry.Number;
        double[] weights = [.. minima.Zip(symmetries, Weight)];
        (double sum, bool isChiral) = (weights.Sum(), pool.Stereochemistry.IsChiral);
        return
        [
            .. minima.Select(
                (minimum, n) => new Conformer(minimum.Relaxed, weights[n] / sum, symmetries[n].IsChiral && !isChiral)
            ),
        ];
    }

    private static void Require(QdfMolecule molecule)
    {
        if (molecule.Cell is not null)
        {
            throw JobErrors.Of(
                molecule,
                DataErrors.PeriodicCell,
                $"is periodic, and conformers are those of a molecule."
            );
        }

        if (!molecule.Constraints.IsEmpty)
        {
            throw InternalCoordinate.Invalid(molecule, $"has constraints, which a conformer search cannot hold.");
        }

        if (molecule.AtomCount > MostAtoms)
        {
            throw JobErrors.Of(
                molecule,
                DataErrors.LimitExceeded,
                $"has more than a search's limit of {MostAtoms} atoms."
            );
        }
    }
}
