using Qdf.Learning.Settings;
using Qdf.Learning.Tests.Native;

namespace Qdf.Benchmarks;

internal static class TrainingFigures
{
    public static void Add(Report report, Workload work)
    {
        double peak = report.Add(
            "fmaPeak",
            "FMA peak, float32",
            FmaPeak.Measure(Environment.ProcessorCount),
            "GFLOP/s"
        );
        report.Add("fmaPeakOneThread", "FMA peak, one thread", FmaPeak.Measure(1), "GFLOP/s");

        (QdfSettings reference, QdfSettings pair) = (
            Workload.Settings(QdfPreset.Reference),
            Workload.Settings(QdfPreset.Pair)
        );
        double[] rates = Race.Run(
            new DenseContender(work, training: true),
            new TrainingContender(work.Data, reference),
            new TrainingContender(work.Data, reference with { Threads = 1 }),
            new TrainingContender(work.Data, pair with { Kernels = KernelPath.Tensor }),
            new TrainingContender(work.Data, pair),
            new TrainingContender(work.Data, pair with { Threads = 1 })
        );
        double dense = report.Rate("denseTrainingRate", "Dense form, training", rates[0]);
        double fast = report.Rate("referenceTrainingRate", "Reference, training", rates[1]);
        report.Rate("referenceTrainingRateOneThread", "Reference, one thread", rates[2]);
        double plain = report.Rate("pairTensorTrainingRate", "Pair on plain tensors, training", rates[3]);
        double fused = report.Rate("pairTrainingRate", "Pair, training", rates[4]);
        report.Rate("pairTrainingRateOneThread", "Pair, one thread", rates[5]);
        report.Add(
            "referenceGflops",
            "Reference, arithmetic",
            fast * Arithmetic.Of(work.Data, reference) / 1e9,
            $"GFLOP/s of {peak:F0}"
        );
        report.Add(
            "pairGflops",
            "Pair, arithmetic",
            fused * Arithmetic.Of(work.Data, pair) / 1e9,
            $"GFLOP/s of {peak:F0}"
        );

        double denseEpoch = report.Add(
            "denseEpochSeconds",
            "One dense epoch, at its rate",
            work.Data.Train.Count / dense,
            "s"
        );
        double? accurate = TrainingTimes.ToAccuracy(
            work,
            pair,
            kcalPerMol: 1.21,
            giveUpAfter: TimeSpan.FromSeconds(120)
        );
        report.Add("secondsToPaperAccuracy", "Pair, to 1.21 kcal/mol on the test set", accurate, "s");
        double tenfold = TrainingTimes.Epoch(work, pair, 1) / TrainingTimes.Epoch(work, pair, 10);
        report.Add("trainingTenfoldTime", "Pair, an epoch of 10x the molecules", tenfold, "x the time");
        if (TensorCalls.CanCount)
        {
            TensorCalls calls = TensorCalls.OfStep(work.Data, pair with { Epochs = 1, BatchSize = 64 });
            report.Add("gpuStepCalls", "A GPU step of Pair, our calls", calls.Own.Count, "");
            report.Add("gpuStepBackwardCalls", "A GPU step of Pair, autograd's calls", calls.Backward.Count, "");
            report.Add("gpuStepUploads", "A GPU step of Pair, uploads", calls.Uploads, "");
        }

        report.Aim("referenceTraining", fast / dense, "7 or more");
        report.Aim("pairTraining", fused / plain, "3 or more");
        report.Aim("timeToPaperAccuracy", accurate / denseEpoch, "0.1 or less");
    }
}
