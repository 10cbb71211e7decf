using Qdf.Chemistry;
using Qdf.Learning.Models;

namespace Qdf.Learning.Prediction;

/// <summary>Gives each of several devices a run of the molecules, with equal numbers of atoms.</summary>
internal sealed class SharedInference(IInference[] devices) : IInference
{
    public static IInference Of(IInference[] devices) => devices is [var only] ? only : new SharedInference(devices);

    public Func<MoleculePrediction[]> Start(
        IReadOnlyList<QdfMolecule> molecules,
        Output[] extras,
        CancellationToken cancellation
    )
    {
        List<QdfMolecule>[] shares = Array.ConvertAll(devices, _ => new List<QdfMolecule>());
        (long before, long atoms) = (0, molecules.Sum(molecule => (long)molecule.AtomCount));
        foreach (QdfMolecule molecule in molecules)
        {
            shares[before * devices.Length / atoms].Add(molecule);
            before += molecule.AtomCount;
        }

        // Joining waits for all, so that none still runs when a failure ends the prediction.
        Task<MoleculePrediction[][]> all = Task.WhenAll(
            devices.Zip(shares, (device, share) => Task.Run(() => device.Start(share, extras, cancellation)()))
        );
        return () => [.. all.GetAwaiter().GetResult().SelectMany(found => found)];
    }
}
