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
}
