using Qdf.Chemistry;
using Qdf.Chemistry.Datasets;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace Qdf.Benchmarks;

/// <summary>The authors' split of QM9 up to 14 atoms under QDF_DATA, or else the sample set.</summary>
internal sealed record Workload(string Name, string Source, IReadOnlyList<QdfMolecule> Molecules, TrainingData Data)
{
    private const string Target = "AtomizationEnergy";
    private const string Under14 = "QM9under14atoms_atomizationenergy_eV";

    private static string? Folder =>
        Environment.GetEnvironmentVariable("QDF_DATA") is { Length: > 0 } root ? Path.GetFullPath(root) : null;

    public static Workload Load()
    {
        IReadOnlyList<QdfMolecule> molecules = DatasetSplitter.BySeed([.. Read(Under14) ?? Named("sample")], seed: 0);
        LabelledMolecule[] Part(DataSplit split) =>
            [
                .. from molecule in molecules
                where molecule.Split == split
                select new LabelledMolecule(molecule, [molecule.Properties[Target]]),
            ];
        var data = new TrainingData(
            [(Target, EnergyUnits.ElectronVolt)],
            Part(DataSplit.Train),
            Part(DataSplit.Validation),
            Part(DataSplit.Test)
        );
        return Folder is null
            ? new("sample", "sample", molecules, data)
            : new(Under14, Path.Combine(Folder, Under14), molecules, data);
    }

    /// <summary>Every tenth molecule of QM9, of all sizes, in random order. Without QDF_DATA, the sample set.</summary>
    public static QdfMolecule[] Qm9()
    {
        QdfMolecule[] molecules = [.. Folder is null ? Named("sample") : Named("qm9").Where((_, m) => m % 10 == 0)];
        new Random(0).Shuffle(molecules);
        return molecules;
    }

    /// <summary>From a file beside the program.</summary>
    public static QdfMolecule Own(string file) =>
        MoleculeFiles
            .Read(Path.Combine(AppContext.BaseDirectory, file), new ReadOptions(), new Strict(), default)
            .Single();

    /// <summary>Null without QDF_DATA.</summary>
    public static IEnumerable<QdfMolecule>? Read(string path) =>
        Folder is null
            ? null
            : MoleculeFiles.Read(Path.Combine(Folder, path), new ReadOptions(), new Strict(), default);

    public static QdfSettings Settings(QdfPreset preset) => Presets.Load(preset) with { Device = "cpu" };

    /// <summary>The time that a model takes does not depend on its weights.</summary>
    public static QdfModel Untrained(TrainingData data, QdfSettings settings)
    {
        using var trainer = new Trainer(data, settings);
        return trainer.BestModel(measure: false, default);
    }

    /// <summary>It needs Open Babel.</summary>
    public static QdfMolecule[] Build(params string[] smiles) =>
        [.. MoleculeFiles.FromSmiles(smiles, new ReadOptions(), new Strict(), default)];

    public static EnergySurface Surface(QdfModel model, Predictor predictor) =>
        new(model, predictor, new Strict(), default);

    private static IEnumerable<QdfMolecule> Named(string name) => NamedDatasets.Read(name, new Strict(), default);

    private sealed class Strict : IReporter
    {
        public void Fail(QdfException problem) => throw problem;

        public void Warn(string message) => Console.Error.WriteLine(message);

        public void Explain(string message) { }

        public void Progress(string activity, string status, double fraction, TimeSpan? remaining = null) { }
    }
}
