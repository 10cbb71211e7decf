using System.Runtime.InteropServices;
using Qdf.Chemistry;
using Qdf.Learning.Kernels;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Tests.Models;
using Qdf.Learning.Tests.Runs;
using Qdf.Learning.Training;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Native;

/// <summary>What can be known about a GPU without one.</summary>
public sealed class GpuTests
{
    [Fact]
    public void A_GPU_that_cannot_compute_leaves_auto_on_the_CPU_with_one_warning()
    {
#pragma warning disable CA2201 // TorchSharp throws this type.
        var gpus = new Gpus(true, null, () => throw new ExternalException("no kernel image\nException raised from x"));
#pragma warning restore CA2201
        var reporter = new RecordingReporter();
        Array.ForEach(["cpu", "auto", "Auto"], name => gpus.WarnOfFallback(name, reporter, gainsFromGpu: true));

        Assert.Equal(TorchSharp.DeviceType.CPU, gpus.Named("auto", gainsFromGpu: true).type);
        Assert.Equal(["CUDA cannot be used, so the CPU is. no kernel image"], reporter.Warnings);
        Assert.EndsWith("no kernel image", Tiny.AssertFails("DeviceNotFound", () => gpus.Named("cuda")));
    }

    [Fact]
    public void Only_a_missing_GPU_is_blamed_on_the_driver()
    {
        var unloaded = new Gpus(true, "libcusparse.so.12 is missing.", () => 1);
        Assert.Equal(
            "Device 'cuda' cannot be used. libcusparse.so.12 is missing.",
            Assert.Throws<QdfException>(() => unloaded.Named("cuda")).Message
        );
        Assert.Contains(
            "driver",
            Tiny.AssertFails("DeviceNotFound", () => new Gpus(true, null, () => 0).Named("cuda"))
        );
        Assert.Equal(1, new Gpus(true, null, () => 2).Named("cuda:1").index);
    }

    [Theory]
    [InlineData("auto", QdfPreset.Paper, 12_000, true)]
    [InlineData("auto", QdfPreset.Reference, 12_000, true)]
    [InlineData("auto", QdfPreset.Paper, 100, false)]
    [InlineData("auto", QdfPreset.Pair, 100_000, false)]
    [InlineData("auto", QdfPreset.Polar, 100_000, false)]
    [InlineData("auto", QdfPreset.Gcn, 100_000, false)]
    [InlineData("cpu", QdfPreset.Paper, 12_000, false)]
    [InlineData("cuda", QdfPreset.Pair, 100, true)]
    public void CUDA_starts_only_for_training_that_gains_from_it_or_asks_for_it(
        string name,
        QdfPreset preset,
        int molecules,
        bool onGpu
    )
    {
        int starts = 0;
        var gpus = new Gpus(true, null, () => ++starts);
        bool gains = AutoDevice.GainsFromGpu(Presets.Load(preset) with { Epochs = 10 }, molecules);
        gpus.WarnOfFallback(name, new RecordingReporter(), gains);

        Assert.Equal(onGpu, gpus.Named(name, gains).type == TorchSharp.DeviceType.CUDA);
        Assert.Equal(onGpu ? 1 : 0, starts);
    }

    [CountingFact]
    public void The_counter_sees_each_call_once()
    {
        using var scope = NewDisposeScope();
        Tensor x = ones(2, 3).requires_grad_();
        TensorCalls calls = TensorCalls.Of(() => autograd.grad([x.exp()], [x], [ones_like(x)])[0].to(META).sum());

        Assert.Equal(["aten::exp", "aten::ones_like", "aten::to", "aten::sum"], calls.Own);
        Assert.Equal((1, "aten::mul"), (calls.Uploads, calls.Backward[^1]));
    }

    [CountingFact]
    public void A_step_of_Pair_makes_few_calls_and_two_uploads()
    {
        TensorCalls calls = TensorCalls.OfStep(
            Small.Data(200),
            Presets.Load(QdfPreset.Pair) with
            {
                Epochs = 1,
                BatchSize = 64,
            }
        );
        Assert.Equal(2, calls.Uploads);
        Assert.InRange(calls.Own.Count, 100, 220);
        Assert.InRange(calls.Backward.Count, 100, 170);
    }

    [Theory]
    [InlineData(QdfPreset.Pair)]
    [InlineData(QdfPreset.Polar)]
    [InlineData(QdfPreset.Reference)]
    public void Saving_calls_changes_no_weight(QdfPreset preset)
    {
        TrainingData data = Small.Data(40);
        Dictionary<string, float[]> After(Compute compute)
        {
            using (compute)
            {
                using var learner = new Learner(
                    new StartingPoint(data, Small.Settings(preset), null, false, compute, default),
                    data.Train,
                    compute
                );
                Array.ForEach([0, 1, 2], step => learner.Step(step));
                return learner.StoredWeights().ToDictionary(weight => weight.Key, weight => weight.Value.Values);
            }
        }

        // One step moves a weight by about 5e-3.
        Dictionary<string, float[]> asOnGpu = After(new Compute(CPU, 2) { SavesCalls = true });
        Assert.All(After(Compute.For("cpu", 1)), weight =>
            Assert.InRange(
                weight.Value.Zip(asOnGpu[weight.Key], (a, b) => Math.Abs(a - b) / (1 + Math.Abs(a))).Average(),
                0,
                1e-4
            )
        );
    }

    [Theory]
    [InlineData(QdfPreset.Pair, 12_000, null, null, false, 50, 32)]
    [InlineData(QdfPreset.Pair, 12_000, null, null, true, 75, 128)]
    [InlineData(QdfPreset.Pair, 12_000, null, 32, true, 50, 32)]
    [InlineData(QdfPreset.Pair, 12_000, 20, null, true, 20, 32)]
    [InlineData(QdfPreset.Pair, 1000, null, null, true, 140, 16)]
    [InlineData(QdfPreset.Polar, 12_000, null, null, true, 50, 32)]
    public void A_gpu_gets_larger_batches_only_where_they_reach_the_same_error(
        QdfPreset preset,
        int molecules,
        int? askedEpochs,
        int? askedBatch,
        bool onGpu,
        int epochs,
        int batchSize
    )
    {
        TrainingData data = Small.Data([.. Enumerable.Repeat(Small.Sample[0], molecules)], []);
        QdfSettings chosen = Trainer.Choose(
            Small.Settings(preset) with
            {
                Epochs = askedEpochs,
                BatchSize = askedBatch,
            },
            data,
            onGpu
        );
        Assert.Equal((epochs, batchSize), (chosen.Epochs, chosen.BatchSize));
    }

    [Fact]
    public void An_open_packet_gives_the_values_of_its_arrays_and_of_others()
    {
        using var scope = NewDisposeScope();
        (int[] first, int[] second, float[] numbers) = ([2, 0], [1, 1, 0], [1, 2, 3, 4, 5, 6]);
        var packet = new Packet([first, Array.Empty<float>(), second, numbers, first]);
        packet.Send(CPU);
        using (packet.Open())
        {
            Assert.Same(second.ToTensor(CPU), second.ToTensor(CPU));
            Assert.Equal([3, 4, 3, 4, 1, 2], numbers.ToTensor(CPU, 3, 2).Rows(second.ToTensor(CPU)).ToFloats());
            Assert.Equal(
                [9, 7],
                new float[] { 7, 8, 9 }
                    .ToTensor(CPU, 3, 1)
                    .Rows(first.ToTensor(CPU))
                    .ToFloats()
            );
        }

        Assert.Null(Packet.Find(first));
    }

    private sealed class CountingFactAttribute : FactAttribute
    {
        public CountingFactAttribute() => Skip = TensorCalls.CanCount ? null : "Calls are counted only on Linux.";
    }
}
