using CsCheck;
using Qdf.Learning.Sweeps;

namespace Qdf.Learning.Tests.Sweeps;

public sealed class ResourceSharingTests
{
    [Theory]
    [InlineData(8, 0, 99, 1, false, 8)]
    [InlineData(8, 0, 99, 3, false, 2)]
    [InlineData(8, 0, 5, 1, false, 5)]
    [InlineData(8, 2, 99, 1, true, 2)]
    [InlineData(8, 4, 99, 4, true, 2)]
    [InlineData(8, 2, 99, 2, false, 4)]
    public void As_many_start_as_fit(int cores, int gpus, int throttle, int threads, bool gpu, int expected)
    {
        List<Share> running = [];
        while (
            ResourceSharing.Next(new Capacity(cores, gpus, throttle), running, [new Demand(threads, gpu)])
                is var (_, share)
        )
        {
            running.Add(share);
        }

        Assert.Equal(expected, running.Count);
    }

    [Fact]
    public void Trials_that_may_share_GPUs_go_to_the_emptiest()
    {
        List<Share> running = [];
        while (
            ResourceSharing.Next(new Capacity(16, 2, 99, TrialsPerGpu: 3), running, [new Demand(1, true)])
                is var (_, share)
        )
        {
            running.Add(share);
        }

        Assert.Equal([0, 1, 0, 1, 0, 1], running.Select(share => share.Gpu));
    }

    [Fact]
    public void A_freed_GPU_goes_to_the_first_trial_that_fits() =>
        Assert.Equal(
            (1, new Share(2, 1)),
            ResourceSharing.Next(new Capacity(6, 3, 9), [new(2, 0), new(2, 2)], [new(3, true), new(2, true)])
        );

    [Fact]
    public void Every_trial_runs_and_nothing_is_shared()
    {
        var random = PCG.Parse("0000000000aa");
        for (int round = 0; round < 300; round++)
        {
            int Pick(int min, int max) => Gen.Int[min, max].Generate(random, null, out _);
            var machine = new Capacity(Pick(1, 16), Pick(0, 4), Pick(1, 20));
            List<Demand> waiting =
            [
                .. Enumerable
                    .Range(0, 30)
                    .Select(_ => new Demand(Pick(1, machine.Cores), machine.Gpus > 0 && Pick(0, 1) == 1)),
            ];
            List<Share> running = [];
            while (waiting.Count > 0)
            {
                if (ResourceSharing.Next(machine, running, waiting) is not var (index, share))
                {
                    Assert.NotEmpty(running);
                    running.RemoveAt(Pick(0, running.Count - 1));
                    continue;
                }

                Assert.Equal(waiting[index], new Demand(share.Cores, share.Gpu >= 0 && share.Gpu < machine.Gpus));
                waiting.RemoveAt(index);
                running.Add(share);
                Assert.InRange(running.Sum(held => held.Cores), 1, machine.Cores);
                Assert.InRange(running.Count, 1, machine.Trials);
                Assert.Distinct(running.Select(held => held.Gpu).OfType<int>());
            }
        }
    }

    [Theory]
    [InlineData(null, "1")]
    [InlineData("4, 6", "6")]
    [InlineData("GPU-aa,GPU-bb", "GPU-bb")]
    public void GPUs_are_counted_among_the_visible_ones(string? visible, string expected) =>
        Assert.Equal(expected, ResourceSharing.OnlyGpu(1, visible));
}
