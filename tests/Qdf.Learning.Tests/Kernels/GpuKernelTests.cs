using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Qdf.Learning.Kernels;
using Qdf.Learning.Kernels.Gpu;
using Qdf.Learning.Kernels.Gpu.Code;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Kernels;

/// <summary>What surrounds the GPU's kernels. <see cref="FusedKernelTests"/> has their numbers.</summary>
public sealed class GpuKernelTests
{
    private static readonly Type[] Kernels =
    [
        .. typeof(IGpuKernel)
            .Assembly.GetTypes()
            .Where(type => type.IsValueType && type.IsAssignableTo(typeof(IGpuKernel))),
    ];

    public GpuKernelTests() => TorchRuntime.Load();

    [Fact]
    public void Every_kernel_is_compiled_to_PTX_that_takes_its_arguments()
    {
        Assert.Equal(Kernels.Select(kernel => kernel.Name).Order(), Ptx.Kernels.Order());
        Assert.All(Kernels, kernel =>
        {
            int size = RuntimeHelpers.SizeOf(kernel.TypeHandle);
            Assert.Matches(
                new Regex(
                    $@"\.entry {Ptx.Entry}\(\s*\.param [^,]*\[{Unsafe.SizeOf<Grid>()}\],\s*\.param [^,]*\[{size}\]\s*\)"
                ),
                Ptx.Of(kernel.Name)
            );
        });
        Assert.Contains("red.add.f32", Ptx.Of(nameof(ProductsKernel)), StringComparison.Ordinal);
    }

    [Fact]
    public void The_self_check_passes_and_notices_any_kernel_that_does_nothing()
    {
        Assert.Null(new SelfCheck(new LoopLauncher()).Fault());
        Assert.All(Kernels, kernel =>
        {
            var launcher = new LoopLauncher { Runs = name => name != kernel.Name };
            Assert.NotNull(new SelfCheck(launcher).Fault());
        });
    }

    // Tensors on the meta device have no values, so reading one fails, and so does mixing one with a CPU tensor.
    [Fact]
    public void No_operation_touches_the_hosts_memory()
    {
        using var scope = NewDisposeScope();
        var launcher = new LoopLauncher(META) { Runs = _ => false };
        var kernels = new GpuKernels(launcher);
        foreach ((_, Func<IKernels, Tensor[]> compute) in new SelfCheck(launcher).Cases)
        {
            Assert.All(compute(kernels), result => Assert.Equal(META.type, result.device_type));
            kernels.ThrowPostponed();
        }

        Assert.Throws<InvalidOperationException>(() => kernels.Bounded(ones(2, 2)));
    }

    // libtorch gives each GPU's backward pass a thread of its own.
    [Fact]
    public void A_backward_pass_on_a_thread_without_a_scope_leaves_nothing_behind()
    {
        using var scope = NewDisposeScope();
        var kernels = new GpuKernels(new LoopLauncher());
        Tensor weight = ones(3, 3, requires_grad: true);
        long LeftAfter(int layers)
        {
            Tensor y = kernels.Layers(ones(2, 3), [.. Enumerable.Repeat(new Layer(weight), layers)]).sum();
            long left = 0;
            var thread = new Thread(() =>
            {
                autograd.grad([y], [weight]);
                left = TorchSharp.DisposeScopeManager.Statistics.ThreadTotalLiveCount;
            });
            thread.Start();
            thread.Join();
            return left;
        }

        Assert.Equal(LeftAfter(1), LeftAfter(9));
    }

    [Fact]
    public void A_failure_in_a_backward_pass_is_thrown_once_by_the_next_call()
    {
        using var scope = NewDisposeScope();
        var kernels = new GpuKernels(Failing(nameof(ActivationSlopeKernel)));
        Tensor x = ones(2, 3, requires_grad: true);
        Tensor Gradient() =>
            autograd.grad([kernels.Layers(x, [new Layer(ones(3, 3), null, Activation.Silu)]).sum()], [x])[0];

        Tensor spoilt = Gradient();
        Assert.Throws<ExternalException>(() => kernels.Add(spoilt, spoilt));
        Gradient();
        Assert.Throws<ExternalException>(() => kernels.Update([], new UpdateRule(0.9, double.PositiveInfinity, 1)));
    }

    [Fact]
    public void The_kernels_are_used_only_when_asked_for_and_are_checked_once()
    {
        (bool asked, int opened) = (false, 0);
        var choice = new GpuKernelSwitch(
            () => asked,
            _ =>
            {
                opened++;
                return new LoopLauncher();
            }
        );
        var reporter = new RecordingReporter();

        Assert.Equal((null, 0), (choice.KernelsFor(CPU), opened));
        asked = true;
        choice.WarnOfFallback(CPU, reporter);
        Assert.IsType<GpuKernels>(choice.KernelsFor(CPU));
        Assert.Equal((1, 0), (opened, reporter.Warnings.Count));
    }

    [Theory]
    [InlineData("numbers", "Their self-check of the shells gave other numbers.")]
    [InlineData("launch", "out of memory")]
    [InlineData("driver", "no-such-driver")]
    public void A_failed_self_check_gives_one_warning_and_the_plain_path(string fault, string said)
    {
        Launcher Open(Device gpu) =>
            fault switch
            {
                "numbers" => new LoopLauncher { Runs = name => name != nameof(ShellsKernel) },
                "launch" => Failing(nameof(ShellSlopesKernel)),
                _ => new CudaLauncher(gpu, 0, "no-such-driver"),
            };
        var gpus = new Gpus(true, null, () => 1) { Kernels = new GpuKernelSwitch(() => true, Open) };
        var reporter = new RecordingReporter();

        gpus.WarnOfFallback("auto", reporter);
        Assert.Empty(reporter.Warnings);
        Array.ForEach(["cuda", "cuda:0"], name => gpus.WarnOfFallback(name, reporter));

        Assert.Contains(said, Assert.Single(reporter.Warnings), StringComparison.Ordinal);
        Assert.Null(gpus.Kernels.KernelsFor(gpus.Named("cuda")));
    }

#pragma warning disable CA2201 // TorchSharp throws this type.
    private static LoopLauncher Failing(string kernel) =>
        new() { Runs = name => name == kernel ? throw new ExternalException("out of memory") : true };
#pragma warning restore CA2201
}
