using System.Diagnostics;
using Qdf.Chemistry;
using Qdf.Learning.Conformers;
using Qdf.Learning.Dynamics;
using Qdf.Learning.Jobs;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;
using Qdf.Learning.Scans;
using Qdf.Learning.Vibrations;

namespace Qdf.Benchmarks;

/// <summary>Jobs on every core, once warm. QDF_JOB_MODEL and QDF_JOB_SMILES replace the model and ibuprofen.</summary>
internal static class JobFigures
{
    private const string Ibuprofen = "CC(C)Cc1ccc(cc1)[C@H](C)C(=O)O";

    private const string FiftyAtoms = "CCCCN(C)CCOC(c1ccccc1)c1ccc(O)cc1";

    public static void Add(Report report, ModuleRunner module)
    {
        QdfModel model = module.Shipped(Environment.GetEnvironmentVariable("QDF_JOB_MODEL") ?? "general");
        QdfMolecule[] built = Workload.Build(
            Environment.GetEnvironmentVariable("QDF_JOB_SMILES") ?? Ibuprofen,
            FiftyAtoms,
            "CCCC"
        );
        using (var predictor = new Predictor(model, "cpu"))
        {
            EnergySurface surface = Workload.Surface(model, predictor);

            // The JIT takes some seconds, which would count against whatever came first.
            Run(surface, [built[0]], new ConformerFinder().Run);
            AddScaling(report, surface, built[2]);
            AddPeers(report, surface, built[0]);
        }

        // One structure has work for one thread only.
        double[] rates = Race.Run(
            new PredictionContender(model, [.. Enumerable.Repeat(built[1], 40)], forces: true, threads: 1),
            new DynamicsContender(model, [built[1]]),
            new DynamicsContender(model, [.. Enumerable.Repeat(built[1], 20)])
        );
        double batched = report.Rate("batchedForcesRate", $"Batched forces on {built[1].AtomCount} atoms", rates[0]);
        double steps = report.Add("dynamicsRate", "Dynamics of one such molecule", rates[1], "steps/s");
        report.Aim("dynamicsStep", batched / steps, "1.3 or less");
        report.Aim(
            "dynamicsStepOfReplicas",
            batched / report.Add("replicaRate", "Dynamics of 20", rates[2], "steps/s"),
            "1.3 or less"
        );
    }

    private static void AddPeers(Report report, EnergySurface surface, QdfMolecule molecule)
    {
        string threads = $"{Environment.ProcessorCount}";
        double vibrations = Seconds(() => Run(surface, [molecule], new VibrationalAnalysis().Run));
        report.Add("vibrationSeconds", "Get-QdfVibration", vibrations, "s");
        if (PeerProgram.Seconds("xtb", molecule, "hessian", "--gfn", "2", "--ohess", "-P", threads) is { } xtb)
        {
            report.Aim(
                "vibrationsOverXtb",
                report.Add("xtbSeconds", "xtb --ohess", xtb, "s") / vibrations,
                "10 or more"
            );
        }

        double search = Seconds(() => Run(surface, [molecule], new ConformerFinder().Run));
        report.Add("conformerSeconds", "Find-QdfConformer", search, "s");
        if (PeerProgram.Seconds("crest", molecule, "crest_conformers.xyz", "--gfn2", "-T", threads) is { } crest)
        {
            report.Aim(
                "conformersOverCrest",
                report.Add("crestSeconds", "CREST with GFN2-xTB", crest, "s") / search,
                "30 or more"
            );
        }
    }

    private static void AddScaling(Report report, EnergySurface surface, QdfMolecule butane)
    {
        void Tenfold(string key, int size, Action<int> run) =>
            report.Aim(key, Seconds(() => run(10 * size)) / Seconds(() => run(size)), "12 or less");
        Tenfold("tenfoldMolecules", 30, count =>
            Run(surface, [.. Enumerable.Repeat(butane, count)], (job, start) => new Relaxer().Run(job, start))
        );
        Tenfold("tenfoldSteps", 100, steps => _ = DynamicsContender.Frames(surface, [butane], steps).Last());
        Tenfold("tenfoldScanPoints", 12, points =>
            Run(surface, [butane], new Scan(new QdfConstraint([1, 2, 3, 4]), Step: 360.0 / points).Run)
        );
    }

    private static void Run<T>(EnergySurface surface, QdfMolecule[] molecules, Func<Job, QdfMolecule, Task<T>> job) =>
        Task.WaitAll(new JobRunner(surface).Run(molecules, job).Select(each => each.Outcome));

    // The median of three, of which the first may be cold.
    private static double Seconds(Action work)
    {
        double Once(int _)
        {
            long start = Stopwatch.GetTimestamp();
            work();
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        return Enumerable.Range(0, 3).Select(Once).Order().ElementAt(1);
    }

    private sealed class DynamicsContender(QdfModel model, QdfMolecule[] replicas) : IContender
    {
        private const int Steps = 50;

        private readonly Predictor _predictor = new(model, "cpu", 1);

        public static IEnumerable<Frame> Frames(EnergySurface surface, QdfMolecule[] replicas, int steps) =>
            new MolecularDynamics(steps, TimeStep: 0.5, Every: 10, Temperature: 300, DampingTime: 100)
                .Run(surface, [.. replicas.Select((start, n) => ((long)n, start))], problem => throw problem)
                .Select(each => each.Frame);

        public long Run(CancellationToken stop)
        {
            // The start is one more call of the model.
            long done = 0;
            for (; !stop.IsCancellationRequested; done += (Steps + 1) * replicas.Length)
            {
                _ = Frames(Workload.Surface(model, _predictor), replicas, Steps).Last();
            }

            return done;
        }

        public void Dispose() => _predictor.Dispose();
    }
}
