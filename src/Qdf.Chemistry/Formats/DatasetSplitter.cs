using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace Qdf.Chemistry.Formats;

/// <summary>How large the parts of a split are. A size below 1 is a fraction, and any other a number of molecules.</summary>
internal sealed record SplitSizes
{
    /// <summary>When set, the test set is whatever training and validation leave.</summary>
    public double? Train { get; init; }

    public double Validation { get; init; } = 0.1;

    public double Test { get; init; } = 0.1;
}

/// <summary>Assigns splits by a seeded hash of each molecule, so that the input's order does not matter. The output keeps that order.</summary>
public static class DatasetSplitter
{
    /// <summary>Splits 8:1:1 the molecules that have no split yet. Those that have one keep it.</summary>
    public static IReadOnlyList<QdfMolecule> BySeed(IReadOnlyList<QdfMolecule> molecules, int seed) =>
        Assign([.. molecules], seed, new SplitSizes());

    /// <summary>Splits all molecules anew.</summary>
    internal static IReadOnlyList<QdfMolecule> BySeed(IEnumerable<QdfMolecule> molecules, int seed, SplitSizes sizes) =>
        Assign([.. molecules.Select(molecule => molecule with { Split = null })], seed, sizes);

    /// <summary>Tests on the molecules with more atoms than the limit, and shares the rest between training and validation.</summary>
    internal static IReadOnlyList<QdfMolecule> ByAtomCount(IReadOnlyList<QdfMolecule> molecules, int maxTrainAtoms, int seed, double validation) =>
        molecules.Count > 0 && molecules.All(molecule => molecule.AtomCount > maxTrainAtoms)
            ? throw new QdfException(DataErrors.InvalidSize, $"No molecule has {maxTrainAtoms} atoms or fewer, so there is nothing to train on.")
            : Assign(
                [.. molecules.Select(molecule => molecule with { Split = molecule.AtomCount > maxTrainAtoms ? DataSplit.Test : null })],
                seed,
                new SplitSizes { Validation = validation, Test = 0 });

    private static QdfMolecule[] Assign(QdfMolecule[] molecules, int seed, SplitSizes sizes)
    {
        int[] ranked =
        [
            .. Enumerable.Range(0, molecules.Length)
                .Where(i => molecules[i].Split is null)
                .GroupBy(i => Hash(seed, molecules[i].Id))
                .OrderBy(sameId => sameId.Key)
                .SelectMany(sameId => sameId.Count() == 1 ? sameId.AsEnumerable() : sameId.OrderBy(i => Content(seed, molecules[i]))),
        ];
        long validation = Count(sizes.Validation, ranked.Length);
        long test = sizes.Train is { } train ? ranked.Length - validation - Count(train, ranked.Length) : Count(sizes.Test, ranked.Length);
        if (ranked.Length > 0 && (test < 0 || validation + test >= ranked.Length))
        {
            throw new QdfException(DataErrors.InvalidSize, $"The sizes asked for do not fit {ranked.Length} molecules with at least one to train on.");
        }

        for (int rank = 0; rank < ranked.Length; rank++)
        {
            DataSplit split = rank < validation ? DataSplit.Validation : rank < validation + test ? DataSplit.Test : DataSplit.Train;
            molecules[ranked[rank]] = molecules[ranked[rank]] with { Split = split };
        }

        return molecules;
    }

    // A part that was asked for gets at least one molecule, if there are enough to go round.
    private static long Count(double size, int total) => size switch
    {
        >= 1 when !double.IsInteger(size) => throw new QdfException(DataErrors.InvalidSize, $"A size is a fraction below 1 or a whole number of molecules, not {size}."),
        >= 1 => (long)Math.Min(size, int.MaxValue),
        _ => Math.Max((long)Math.Round(size * total, MidpointRounding.AwayFromZero), size > 0 && total >= 3 ? 1 : 0),
    };

    // Orders the molecules that share an id.
    private static ulong Content(int seed, QdfMolecule molecule) => Hash(seed, string.Join(
        ' ', molecule.Atoms.Select(atom => atom.ToString()).Concat(molecule.Properties.Values.Order().Select(value => $"{BitConverter.DoubleToUInt64Bits(value)}"))));

    private static ulong Hash(int seed, string text) =>
        BinaryPrimitives.ReadUInt64LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes($"{(uint)seed}:{text}")));
}
