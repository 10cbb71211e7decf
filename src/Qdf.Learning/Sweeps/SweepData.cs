using Qdf.Chemistry;
using Qdf.Chemistry.Datasets;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Training;

namespace Qdf.Learning.Sweeps;

/// <summary>
/// The molecules of some targets, split once and copied into the sweep's folder. Trials read only the copy, so they all
/// see one split, and a compute node needs neither the source files nor a network.
/// </summary>
internal sealed record SweepData(TrainingData Parts, DataFingerprint Fingerprint)
{
    public const string FilePattern = "data-*.molecules";

    /// <summary>The model that every trial starts from, if there is one.</summary>
    public static string InitialModelPath(string sweepPath) => new RunFolder(sweepPath).InitialModelPath;

    public static SweepData Split(
        IReadOnlyList<QdfMolecule> molecules,
        QdfSettings trial,
        SweepFile file,
        int rules,
        IReporter reporter
    )
    {
        TrainingData parts = TrainingDataBuilder.Build(
            molecules,
            trial with
            {
                Seed = file.Data.SplitSeed,
            },
            reporter,
            file.InitialModel,
            rules
        );
        return new SweepData(parts, DataFingerprint.Of(parts, file.InitialModel, parts.HasChargesFor(trial)));
    }

    public static IEnumerable<QdfMolecule> Read(string sweepPath, DataFingerprint data, IReporter reporter)
    {
        using Stream copy = Open(sweepPath, data)
            ?? throw new QdfException(
                StorageErrors.DamagedFile,
                "The sweep's copy of its data is missing or damaged. Run the sweep again to restore it.",
                new(PathOf(sweepPath, data))
            );
        foreach (QdfMolecule molecule in MoleculeCache.Read(copy, archive: "", reporter))
        {
            yield return molecule with
            {
                Source = null,
            };
        }
    }

    public void Store(string sweepPath)
    {
        using Stream? intact = Open(sweepPath, Fingerprint);
        if (intact is not null)
        {
            return;
        }

        static IEnumerable<QdfMolecule> Marked(IEnumerable<LabelledMolecule> items, DataSplit part) =>
            items.Select(item => item.Molecule with { Split = part, Source = null });
        using var bytes = new MemoryStream();
        MoleculeCache.Write(
            bytes,
            [
                .. Marked(Parts.Train, DataSplit.Train),
                .. Marked(Parts.Validation, DataSplit.Validation),
                .. Marked(Parts.Test, DataSplit.Test),
            ],
            [],
            archive: "",
            Fingerprint.Atoms
        );
        AtomicFile.Write(PathOf(sweepPath, Fingerprint), bytes.WriteTo);
    }

    private static Stream? Open(string sweepPath, DataFingerprint data) =>
        MoleculeCache.TryOpen(PathOf(sweepPath, data), data.Atoms);

    private static string PathOf(string sweepPath, DataFingerprint data) =>
        Path.Combine(sweepPath, FilePattern.Replace("*", TrialIdentity.Name(data), StringComparison.Ordinal));
}
