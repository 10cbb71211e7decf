using System.Diagnostics;
using System.Reflection;
using TorchSharp;

namespace Qdf.Learning.Tests.Native;

public class NativeLibraryTests
{
    [Fact]
    public void The_libtorch_that_the_build_lays_out_loads_and_computes()
    {
        using var scope = torch.NewDisposeScope();
        Assert.Equal(45, torch.arange(10).sum().item<long>());
    }

    // Without it, a collection started by another thread can free a scalar while libtorch reads it.
    [Fact]
    public void TorchSharp_is_marked_so_that_its_scalars_stay_alive_during_native_calls() =>
        Assert.True(typeof(Scalar).Assembly.GetCustomAttribute<DebuggableAttribute>()!.IsJITOptimizerDisabled);
}
