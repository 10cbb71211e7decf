using System.Runtime.InteropServices;
using Qdf.Chemistry;

namespace Qdf.Learning.Domain;

/// <summary>The structures that a domain is learned from: all of them, or a bounded sample of very many.</summary>
/// <param name="Typical">An even sample, for shares and limits.</param>
/// <param name="Rare">The first few others of each kind, so that H2 is known among a million drugs.</param>
internal sealed record DomainSample(List<QdfMolecule> Typical, List<QdfMolecule> Rare)
{
    private const int MostTypical = 150_000,
        MostOfAKind = 24;

    // Up to this size, each size is a kind of its own.
    private const int SmallMolecule = 12;

    public static DomainSample Of(IReadOnlyList<QdfMolecule> molecules, int mostTypical = MostTypical)
    {
        var sample = new DomainSample([], []);
        Dictionary<(UInt128 Elements, int Atoms, int Charge), int> kinds = [];
        foreach ((int m, QdfMolecule molecule) in molecules.Index())
        {
            if (Hashing.Mix((ulong)m) % (ulong)molecules.Count < (ulong)mostTypical)
            {
                sample.Typical.Add(molecule);
                continue;
            }

            UInt128 elements = 0;
            foreach (QdfAtom atom in molecule.Atoms)
            {
                elements |= UInt128.One << atom.AtomicNumber;
            }

            var kind = (elements, Math.Min(molecule.AtomCount, SmallMolecule + 1), molecule.Charge);
            if (++CollectionsMarshal.GetValueRefOrAddDefault(kinds, kind, out _) <= MostOfAKind)
            {
                sample.Rare.Add(molecule);
            }
        }

        return sample;
    }
}
