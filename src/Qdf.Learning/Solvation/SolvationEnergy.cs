using Qdf.Chemistry;
using Qdf.Learning.Conformers;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;

namespace Qdf.Learning.Solvation;

/// <param name="FreeEnergy">In eV, from 1 M in the gas to 1 M in solution.</param>
/// <param name="Conformers">In solution, the lowest first.</param>
/// <param name="InGas">The lowest structure that they relax to without the solvent.</param>
internal sealed record Solvated(double FreeEnergy, Conformer[] Conformers, Relaxed InGas);

/// <summary>
/// ΔG = kT ln Σ p exp(−ΔE / kT) over the conformers in solution, where ΔE takes each to its minimum in the gas. Two
/// searches would differ by chance in what they find, and one in the gas would lose a zwitterion.
/// </summary>
internal sealed record SolvationEnergy(ConformerFinder Finder, EnergySurface Gas)
{
    public async Task<Solvated> Run(Job job, QdfMolecule molecule)
    {
        Conformer[] conformers = await Finder.Run(job, molecule);
        Relaxed[] inGas = await Task.WhenAll(
            conformers.Select(conformer => new Relaxer().Run(job.On(Gas), conformer.Relaxed.Molecule))
        );

        double kT = Physics.Boltzmann * Finder.Temperature;
        double[] exponents =
        [
            .. conformers.Zip(inGas, (wet, dry) => Math.Log(wet.Population) - ((dry.Energy - wet.Relaxed.Energy) / kT)),
        ];
        double largest = exponents.Max();
        double logarithm = largest + Math.Log(exponents.Sum(exponent => Math.Exp(exponent - largest)));
        return new Solvated(kT * logarithm, conformers, inGas.MinBy(dry => dry.Energy)!);
    }
}
