using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Storage;
using Qdf.Learning.Training;
using static System.Security.Cryptography.CryptoStreamMode;

namespace Qdf.Learning.Runs;

/// <summary>What a run learns from, hashed in parts so that a difference can be named.</summary>
internal sealed record DataFingerprint(
    int TrainCount,
    int ValidationCount,
    int TestCount,
    string Targets,
    string Ids,
    string Split,
    string Atoms,
    string Labels,
    string? InitialModel
)
{
    /// <summary>The version of the <see cref="TrainingRules"/>. Run folders of version 1 do not record it.</summary>
    public int Rules { get; init; } = 1;

    /// <summary>
    /// Charges and multiplicities. Null where no molecule states one, and under the rules of version 1.
    /// </summary>
    public string? States { get; init; }

    /// <summary>Cells, forces and stress. Null where no molecule has any, and under the rules of version 1.</summary>
    public string? Mechanics { get; init; }

    /// <summary>Null unless densities are learned.</summary>
    public string? Densities { get; init; }

    /// <summary>Null unless atomic charges are learned.</summary>
    public string? Charges { get; init; }

    public static DataFingerprint Of(
        TrainingData data,
        QdfModel? initialModel,
        bool withCharges = false,
        CancellationToken cancellation = default
    )
    {
        LabelledMolecule[] all = [.. data.All];
        bool stated =
            data.Rules.FingerprintsChargesAndForces
            && all.Any(item => item.Molecule is not { Charge: 0, Multiplicity: null or 1 });
        bool mechanics =
            data.Rules.FingerprintsChargesAndForces
            && all.Any(item => item.Molecule.Cell is not null || item.Molecule.HasDerivatives());
        return new DataFingerprint(
            data.Train.Count,
            data.Validation.Count,
            data.Test.Count,
            string.Join(", ", data.Targets.Select(target => $"{target.Name} ({target.Unit ?? "no unit"})")),
            Hash(all.OrderBy(item => item.Molecule.Id, StringComparer.Ordinal), Id, cancellation),
            Hash(all, Id, cancellation),
            Hash(all, item => Bytes(Numbers(item.Molecule)), cancellation),
            Hash(all, item => Bytes(item.Labels), cancellation),
            initialModel is null ? null : ModelFile.Fingerprint(initialModel)
        )
        {
            Rules = data.Rules.Version,
            States = stated
                ? Hash(all, item => Bytes([item.Molecule.Charge, item.Molecule.Multiplicity ?? 1]), cancellation)
                : null,
            Mechanics = mechanics ? Hash(all, item => Bytes(MechanicsOf(item.Molecule)), cancellation) : null,
            Charges = withCharges
                ? Hash(all, item => Bytes([.. ChargeLabel.Of(item.Molecule) ?? []]), cancellation)
                : null,
            Densities = data.DensityTarget is null
                ? null
                : Hash(all, item => Convert.FromHexString(item.Molecule.Density!.Hash), cancellation),
        };
    }

    /// <summary>Each atom's atomic number and coordinates.</summary>
    public static double[] Numbers(QdfMolecule molecule)
    {
        double[] numbers = new double[4 * molecule.AtomCount];
        for (int i = 0; i < molecule.AtomCount; i++)
        {
            QdfAtom atom = molecule.Atoms[i];
            (numbers[4 * i], numbers[(4 * i) + 1], numbers[(4 * i) + 2], numbers[(4 * i) + 3]) = (
                atom.AtomicNumber,
                atom.X,
                atom.Y,
                atom.Z
            );
        }

        return numbers;
    }

    public static double[] MechanicsOf(QdfMolecule molecule) =>
        [
            .. molecule.Cell?.Components ?? [],
            .. molecule.Cell?.Periodic.Select(repeats => repeats ? 1.0 : 0) ?? [],
            .. MemoryMarshal.Cast<QdfPoint, double>((molecule.Forces ?? []).AsSpan()),
            .. molecule.Stress ?? [],
        ];

    public IEnumerable<string> DifferencesFrom(DataFingerprint before)
    {
        if (InitialModel != before.InitialModel)
        {
            yield return before.InitialModel is null
                ? "the run had no initial model"
                : "the initial model is not the one that the run started from";
        }

        if (Targets != before.Targets)
        {
            yield return $"the data's targets were {before.Targets} and are now {Targets}";
        }

        if (Counts() != before.Counts())
        {
            yield return $"the data had {before.Counts()} molecules (training + validation + test) and now has "
                + $"{Counts()}";
        }
        else if (Split != before.Split)
        {
            yield return Ids != before.Ids
                ? "the data's molecules have other ids"
                : "the data's molecules are split differently";
        }
        else
        {
            if (Atoms != before.Atoms)
            {
                yield return "the data's atoms or coordinates have changed";
            }

            if (States != before.States)
            {
                yield return "the data's charges or multiplicities have changed";
            }

            if (Mechanics != before.Mechanics)
            {
                yield return "the data's cells, forces or stress have changed";
            }

            if (Labels != before.Labels || Densities != before.Densities || Charges != before.Charges)
            {
                yield return "the data's labels have changed";
            }
        }
    }

    private static byte[] Id(LabelledMolecule item) => Encoding.UTF8.GetBytes(item.Molecule.Id);

    private static byte[] Bytes(double[] values) => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    private static string Hash(
        IEnumerable<LabelledMolecule> items,
        Func<LabelledMolecule, byte[]> content,
        CancellationToken cancellation
    )
    {
        // Buffered, since a call of the hash costs more than a molecule's bytes do.
        using var hash = SHA256.Create();
        using (var writer = new BinaryWriter(new BufferedStream(new CryptoStream(Stream.Null, hash, Write), 1 << 16)))
        {
            foreach (byte[] bytes in items.Select(content))
            {
                cancellation.ThrowIfCancellationRequested();
                writer.Write(bytes.Length);
                writer.Write(bytes);
            }
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }

    private string Counts() => $"{TrainCount} + {ValidationCount} + {TestCount}";
}
