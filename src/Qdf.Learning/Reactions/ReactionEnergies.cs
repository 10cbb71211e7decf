using Qdf.Chemistry;
using Qdf.Learning.Conformers;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;
using Qdf.Learning.Vibrations;

namespace Qdf.Learning.Reactions;

/// <param name="Vibration">Of its lowest conformer, with the enthalpy and entropy of them all.</param>
internal sealed record Species(QdfMolecule Start, Vibration Vibration, int Conformers);

/// <summary>Gives the species of reactions their energies as ideal gases: conformers, then vibrations.</summary>
/// <param name="built">The structure of each SMILES, or the error that it had.</param>
internal sealed class ReactionEnergies(
    ConformerFinder finder,
    VibrationalAnalysis analysis,
    Func<string, QdfMolecule> built
)
{
    // A species that several reactions have is computed once.
    private readonly Dictionary<string, Task<Species>> _known = [];

    public async Task<Species[]> Run(Job job, ReactionSmiles reaction)
    {
        async Task<Species> Of(string smiles)
        {
            try
            {
                return await (_known.GetValueOrDefault(smiles) ?? (_known[smiles] = Compute(job, built(smiles))));
            }
            catch (QdfException problem)
            {
                throw reaction.Failed(smiles, problem);
            }
        }

        Species[] species = await Task.WhenAll(reaction.Species.Select(each => Of(each.Smiles)));

        // In a total energy, each electron is bound by more than this many eV. Any other scale has its own zero.
        const double LeastBinding = 10;
        bool IsTotal(Species each) => each.Vibration.Relaxed.Energy <= -LeastBinding * Electrons(each.Start);
        return species.All(each => Electrons(each.Start) > 0) || (species.All(IsTotal) && !job.IsSolvated)
            ? species
            : throw new QdfException(
                JobErrors.InvalidReaction,
                $"'{reaction.Id}' has a bare proton, which needs a model of total energies, and no solvent. "
                    + "Give it to a base."
            );
    }

    private static int Electrons(QdfMolecule molecule) =>
        molecule.Atoms.Sum(atom => atom.AtomicNumber) - molecule.Charge;

    private async Task<Species> Compute(Job job, QdfMolecule molecule)
    {
        double temperature = analysis.Temperature;
        if (Electrons(molecule) == 0)
        {
            var bare = new SurfacePoint(molecule, 0, [default], new QdfPoint[3]) { Uncertainty = 0 };
            var gas = Thermochemistry.OfTranslation(molecule, temperature, analysis.Pressure);
            return new Species(molecule, new Vibration(new Relaxed(bare, 0, 0, true), [], 1, 0, gas), 1);
        }

        Conformer[] conformers = await finder.Run(job, molecule);
        Conformer lowest = conformers[0];
        Vibration vibration = await analysis.Run(job, lowest.Relaxed.Molecule);

        // All conformers are taken to vibrate as the lowest does.
        double heat = conformers.Sum(each => each.Population * (each.Relaxed.Energy - lowest.Relaxed.Energy)),
            states = (lowest.HasMirrorImage ? 2 : 1) / lowest.Population;
        var mixing = new Thermochemistry(heat, (heat / temperature) + (Physics.Boltzmann * Math.Log(states)));
        return new Species(molecule, vibration with { Thermal = vibration.Thermal + mixing }, conformers.Length);
    }
}
