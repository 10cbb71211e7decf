using System.Runtime.InteropServices;
using System.Text;
using Qdf.Learning.Kernels.Gpu.Code;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>
/// Launches through CUDA's driver, in the GPU's primary context and on its default stream. libtorch uses the same two,
/// so all work keeps its order, and a tensor may be freed as soon as its kernel is queued. It lives as long as the
/// process.
/// </summary>
internal sealed unsafe class CudaLauncher : Launcher
{
    private readonly nint _driver;
    private readonly nint _context;
    private readonly Dictionary<string, nint> _functions = [];
    private readonly delegate* unmanaged<nint, int> _pushContext;
    private readonly delegate* unmanaged<nint*, int> _popContext;
    private readonly delegate* unmanaged<nint, int, int, int, int, int, int, int, nint, void**, void**, int> _launch;

    /// <param name="ordinal">CUDA's number for the device.</param>
    /// <param name="driver">The name of the driver's library.</param>
    public CudaLauncher(Device device, int ordinal, string driver)
        : base(device)
    {
        _driver = NativeLibrary.Load(driver);
        _pushContext = (delegate* unmanaged<nint, int>)Export("cuCtxPushCurrent_v2");
        _popContext = (delegate* unmanaged<nint*, int>)Export("cuCtxPopCurrent_v2");
        _launch = (delegate* unmanaged<nint, int, int, int, int, int, int, int, nint, void**, void**, int>)Export(
            "cuLaunchKernel"
        );

        int gpu;
        nint context;
        Require(((delegate* unmanaged<int, int>)Export("cuInit"))(0));
        Require(((delegate* unmanaged<int*, int, int>)Export("cuDeviceGet"))(&gpu, ordinal));
        Require(((delegate* unmanaged<nint*, int, int>)Export("cuDevicePrimaryCtxRetain"))(&context, gpu));
        Require(_pushContext(_context = context));
        try
        {
            _functions = Ptx.Kernels.ToDictionary(name => name, Load);
        }
        finally
        {
            _ = _popContext(&context);
        }
    }

    public static CudaLauncher For(Device gpu) =>
        new(gpu, gpu.index, OperatingSystem.IsWindows() ? "nvcuda.dll" : "libcuda.so.1");

    // Any thread may launch, and another GPU's context may be current on it.
    protected override void Start<T>(T kernel, Grid grid)
    {
        nint function = _functions[typeof(T).Name],
            popped;
        void** arguments = stackalloc void*[] { &grid, &kernel };
        Require(_pushContext(_context));
        int status = _launch(function, grid.Blocks, 1, 1, Grid.BlockSize, 1, 1, 0, 0, arguments, null);
        _ = _popContext(&popped);
        Require(status);
    }

    private nint Load(string kernel)
    {
        nint module,
            function;
        fixed (
            byte* code = Encoding.UTF8.GetBytes($"{Ptx.Of(kernel)}\0"),
                entry = Encoding.UTF8.GetBytes($"{Ptx.Entry}\0")
        )
        {
            Require(((delegate* unmanaged<nint*, byte*, int>)Export("cuModuleLoadData"))(&module, code));
            Require(
                ((delegate* unmanaged<nint*, nint, byte*, int>)Export("cuModuleGetFunction"))(&function, module, entry)
            );
        }

        return function;
    }

    private nint Export(string name) => NativeLibrary.GetExport(_driver, name);

    private void Require(int status)
    {
        if (status != 0)
        {
            nint text = 0;
            _ = ((delegate* unmanaged<int, nint*, int>)Export("cuGetErrorString"))(status, &text);
            throw new DriverException($"CUDA error {status}: {Marshal.PtrToStringUTF8(text)}.");
        }
    }

    /// <summary>Of the type that libtorch's errors have, so that a full GPU is told in the same way.</summary>
    private sealed class DriverException(string message) : ExternalException(message);
}
