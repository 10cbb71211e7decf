using Qdf.Learning.Kernels.Gpu;
using Qdf.Learning.Kernels.Gpu.Code;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Kernels;

/// <summary>A stand-in for a GPU, which runs every thread of a launch in turn on CPU tensors.</summary>
internal sealed class LoopLauncher(Device? device = null) : Launcher(device ?? CPU)
{
    /// <summary>Is told each kernel's name. False leaves the kernel out.</summary>
    public Func<string, bool> Runs { get; init; } = _ => true;

    protected override void Start<T>(T kernel, Grid grid)
    {
        // From the last to the first, so that none can count on those before it.
        for (int block = Runs(typeof(T).Name) ? grid.Blocks - 1 : -1; block >= 0; block--)
        {
            for (int thread = Grid.BlockSize - 1; thread >= 0; thread--)
            {
                grid.Run(kernel, block, thread);
            }
        }
    }
}
