using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace Qdf.Benchmarks;

internal static class ForceFigures
{
    public static void Add(Report report, ModuleRunner module)
    {
        if (Workload.Read("rmd17/rmd17_aspirin_train_01.npz")?.ToArray() is not { } aspirin)
        {
            Console.WriteLine("Forces are not measured without QDF_DATA.");
            return;
        }

        LabelledMolecule[] examples = Array.ConvertAll(aspirin, molecule => new LabelledMolecule(
            molecule,
            [molecule.Properties["Energy"]]
        ));
        var data = new TrainingData([("Energy", aspirin[0].Units["Energy"])], examples[50..], examples[..50], []);
        QdfSettings polar = Workload.Settings(QdfPreset.Polar);
        QdfModel model = Workload.Untrained(data, polar);
        PainnContender painn = PainnContender.AtBestBatchSize(aspirin, forces: true);
        report.Add("painnForcesBatchSize", "PaiNN's best batch for forces", painn.BatchSize, "molecules");
        double[] rates = Race.Run(
            painn,
            new PredictionContender(model, aspirin, forces: true),
            new TrainingContender(data, polar with { Kernels = KernelPath.Tensor }),
            new TrainingContender(data, polar)
        );
        double peer = report.Rate("painnForcesRate", "PaiNN, forces on aspirin", rates[0]);
        double ours = report.Rate("forcesRate", "Polar, forces on aspirin", rates[1]);
        double plain = report.Rate("forceTensorTrainingRate", "Polar on plain tensors, training", rates[2]);
        double fused = report.Rate("forceTrainingRate", "Polar, training", rates[3]);
        report.Add("forceGflops", "Polar, arithmetic", fused * Arithmetic.Of(data, polar) / 1e9, "GFLOP/s");
        PredictionFigures.AddLargeInput(
            report,
            "largeForces",
            "Forces",
            [.. Workload.Qm9().Where(molecule => molecule.Atoms.All(atom => model.Elements.Contains(atom.Element)))],
            cluster => module.Predict([cluster], forces: model)
        );

        report.Aim("forcesOverPainn", ours / peer, "8 or more");
        report.Aim("forceTraining", fused / plain, "3 or more");
        AddXtb(report, module.Shipped("organic"));
    }

    // One thread each, as when many molecules are relaxed side by side.
    private static void AddXtb(Report report, QdfModel organic)
    {
        QdfMolecule[] drugs =
        [
            .. Workload
                .Read("openff.sdf.gz")!
                .Where(drug => drug is { AtomCount: 45, Charge: 0 })
                .DistinctBy(drug => drug.Formula)
                .Take(32),
        ];
        if (ProcessContender.Start(drugs, file => PythonTool.Start("time_xtb.py", file)) is not { } xtb)
        {
            Console.WriteLine("xTB is not measured without Debian's libxtb6, python3-openbabel and python3-rdkit.");
            return;
        }

        double[] rates = Race.Run(xtb, new PredictionContender(organic, drugs, forces: true, threads: 1));
        double peer = report.Rate("xtbRate", "GFN2-xTB, gradients of 45 atoms", rates[0]);
        double ours = report.Rate("organicRate", "organic, gradients of 45 atoms", rates[1]);
        report.Aim("forcesOverXtb", ours / peer, "30 or more");
    }
}
