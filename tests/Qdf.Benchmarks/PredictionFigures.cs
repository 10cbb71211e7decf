using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;

namespace Qdf.Benchmarks;

internal static class PredictionFigures
{
    public static void Add(Report report, Workload work, ModuleRunner module)
    {
        QdfMolecule[] molecules = Workload.Qm9();
        PainnContender painn = PainnContender.AtBestBatchSize(molecules, forces: false);
        report.Add("painnBatchSize", "PaiNN's best batch for energies", painn.BatchSize, "molecules");
        QdfModel robust = module.Shipped("qm9-robust");
        double[] rates = Race.Run(
            painn,
            module.Predict(molecules),
            new DenseContender(work, training: false),
            new PredictionContender(
                Workload.Untrained(work.Data, Workload.Settings(QdfPreset.Reference)),
                work.Molecules
            ),
            new PredictionContender(robust, molecules),
            new PredictionContender(robust with { Calibration = null }, molecules)
        );
        double peer = report.Rate("painnPredictionRate", "PaiNN, energies", rates[0]);
        report.Rate("densePredictionRate", "Dense form, prediction", rates[2]);
        report.Rate("referencePredictionRate", "Reference, prediction", rates[3]);

        double ours = report.Rate("predictionRate", "Invoke-QdfPrediction, from memory", rates[1]);
        ModuleRunner.Cost tenth = module.Stream(molecules, 100_000),
            million = module.Stream(molecules, 1_000_000);
        double streamed = report.Rate("streamingRate", "1,000,000 from a file", 1e6 / million.Seconds);
        report.Add("streamingTenthPeakMegabytes", "100,000 from a file, peak memory", tenth.Megabytes, "MB");
        report.Add("streamingPeakMegabytes", "1,000,000 from a file, peak memory", million.Megabytes, "MB");
        report.Add(
            "streamingTenfoldTime",
            "10x the molecules from a file",
            million.Seconds / tenth.Seconds,
            "x the time"
        );
        report.Add("trainingPeakMegabytes", "Start-QdfTraining, peak memory", module.Train(work).Megabytes, "MB");
        AddLargeInput(report, "largeInput", "Energy", molecules, cluster => module.Predict([cluster]));

        report.Aim("predictionOverPainn", ours / peer, "20 or more");
        report.Aim("uncertaintyShare", 1 - (rates[4] / rates[5]), "under 0.1");
        report.Aim("streamingShare", streamed / ours, "0.7 or more");
        report.Add("referencePrediction", "Reference over its dense form", rates[3] / rates[2], "x");
    }

    public static void AddLargeInput(
        Report report,
        string key,
        string what,
        QdfMolecule[] molecules,
        Func<QdfMolecule, ProcessContender> start
    )
    {
        QdfMolecule unit = molecules.First(molecule => molecule.AtomCount == 10);
        ProcessContender small = start(Cluster(unit, 100)),
            large = start(Cluster(unit, 1000));
        double[] rates = Race.Run(small, large);
        report.Add($"{key}Seconds", $"{what} of 10,000 atoms", 1 / rates[1], "s");
        report.Add($"{key}TenfoldTime", $"{what}, 10,000 atoms over 1,000", rates[0] / rates[1], "x the time");
        report.Add($"{key}PeakMegabytes", $"{what} of 10,000 atoms, peak memory", large.PeakMegabytes, "MB");
    }

    // Copies on a cubic lattice, close enough to lie within each other's cutoff.
    private static QdfMolecule Cluster(QdfMolecule unit, int copies)
    {
        double Period(Func<QdfAtom, double> axis) => unit.Atoms.Max(axis) - unit.Atoms.Min(axis) + 2.5;
        (double x, double y, double z) = (Period(atom => atom.X), Period(atom => atom.Y), Period(atom => atom.Z));
        int side = (int)Math.Ceiling(Math.Cbrt(copies) - 1e-9);
        IEnumerable<QdfAtom> atoms =
            from n in Enumerable.Range(0, copies)
            from atom in unit.Atoms
            select new QdfAtom(
                atom.AtomicNumber,
                atom.X + (n % side * x),
                atom.Y + (n / side % side * y),
                atom.Z + (n / side / side * z)
            );
        return new QdfMolecule("cluster", [.. atoms]);
    }
}
