using Qdf.Chemistry;
using Qdf.Chemistry.Datasets;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace Qdf.Benchmarks;

/// <summary>The authors' split of QM9 up to 14 atoms under QDF_DATA, or else the sample set.</summary>
internal sealed record Workload(string Name, string Source, IReadOnlyList<QdfMolecule> Molecules, TrainingData Data)
{
    private const string Target = "AtomizationEnergy";
    private const string Under14 = "QM9under14atoms_atomizationenergy_eV";

    public static Workload Load()
    {
        string? folder =
            Environment.GetEnvironmentVariable("QDF_DATA") is { Length: > 0 } root ? Path.GetFullPath(Path.Combine(root, Under14)) : null;
        IReadOnlyList<QdfMolecule> molecules = DatasetSplitter.BySeed(
            [.. folder is null ? NamedDatasets.Read("sample", new Strict(), default) : MoleculeFiles.Read(folder, new ReadOptions(), new Strict(), default)],
            seed: 0);
        LabelledMolecule[] Part(DataSplit split) => [.. from molecule in molecules where molecule.Split == split select new LabelledMolecule(molecule, [molecule.Properties[Target]])];
        var data = new TrainingData([(Target, EnergyUnits.ElectronVolt)], Part(DataSplit.Train), Part(DataSplit.Validation), []);
        return new Workload(folder is null ? "sample" : Under14, folder ?? "sample", molecules, data);
    }

    /// <summary>Per molecule, for the functional's layer products on the points alone: two for each weight forward, and four backward.</summary>
    public double TrainingFlops(QdfSettings settings)
    {
        string[] elements = [.. Molecules.SelectMany(molecule => molecule.Atoms).Select(atom => atom.Element).Distinct()];
        Architecture architecture = settings.Architecture(elements, []);
        long types = architecture.Specs.Single(spec => spec.Name == "coefficient.weight").Shape[0];
        double weights = settings.Dimension * (types + ((settings.FunctionalLayers - 1.0) * settings.Dimension));
        return 6 * weights * Data.Train.Average(example => architecture.Family.Points(example.Molecule, settings).Length);
    }

    private sealed class Strict : IReporter
    {
        public void Fail(QdfException problem) => throw problem;

        public void Warn(string message) => Console.Error.WriteLine(message);

        public void Explain(string message)
        {
        }

        public void Progress(string activity, string status, double fraction, TimeSpan? remaining = null)
        {
        }
    }
}
