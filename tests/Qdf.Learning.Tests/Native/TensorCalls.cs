using System.Runtime.InteropServices;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace Qdf.Learning.Tests.Native;

/// <summary>
/// The operations that reach libtorch, as its profiler's hook reports them. Those inside another are left out.
/// </summary>
/// <param name="Own">Called by our code.</param>
/// <param name="Backward">Called by automatic differentiation.</param>
internal sealed unsafe record TensorCalls(List<string> Own, List<string> Backward)
{
    [ThreadStatic]
    private static (TensorCalls Calls, Stack<string> Open) s_state;

    /// <summary>The hook is found by its C++ name, which is known for Linux.</summary>
    public static bool CanCount => OperatingSystem.IsLinux();

    public int Count => Own.Count + Backward.Count;

    /// <summary>Copies to another device, where no type is converted.</summary>
    public int Uploads => Own.Count(name => name == "aten::to");

    /// <summary>Counts what <paramref name="work"/> does on this thread.</summary>
    public static TensorCalls Of(Action work)
    {
        TorchRuntime.Load();
        s_state = (new TensorCalls([], []), []);
        var hook = new Hook
        {
            Start = &Start,
            End = &End,
            Probability = 1,
            Scopes = 0x0101,
        };
        var add = (delegate* unmanaged<Hook, ulong>)Export(
            "_ZN2at22addThreadLocalCallbackENS_22RecordFunctionCallbackE"
        );
        ulong handle = add(hook);
        try
        {
            work();
            return s_state.Calls;
        }
        finally
        {
            ((delegate* unmanaged<ulong, void>)Export("_ZN2at14removeCallbackEm"))(handle);
        }
    }

    /// <summary>
    /// A training step as a GPU gets it, taken on the meta device. The first step also sets things up, so this is the
    /// second.
    /// </summary>
    public static TensorCalls OfStep(TrainingData data, QdfSettings settings)
    {
        using var cpu = Compute.For("cpu", 1);
        using var meta = new Compute(TorchSharp.torch.META, 1);
        using var learner = new Learner(new StartingPoint(data, settings, null, false, cpu, default), data.Train, meta);
        learner.Step(0);
        return Of(() => learner.Step(1));
    }

    private static nint Export(string name) =>
        NativeLibrary.GetExport(NativeLibrary.Load(Path.Combine(AppContext.BaseDirectory, "libtorch_cpu.so")), name);

    // C++ returns its unique_ptr through a first, hidden argument.
    [UnmanagedCallersOnly]
    private static nint* Start(nint* context, nint function)
    {
        string name = Marshal.PtrToStringUTF8(
            ((delegate* unmanaged<nint, nint>)Export("_ZNK2at14RecordFunction4nameEv"))(function)
        )!;
        if (IsOperation(name) && !s_state.Open.Any(IsOperation))
        {
            (s_state.Open.Count == 0 ? s_state.Calls.Own : s_state.Calls.Backward).Add(name);
        }

        s_state.Open.Push(name);
        *context = 0;
        return context;
    }

    [UnmanagedCallersOnly]
    private static void End(nint function, nint context) => s_state.Open.Pop();

    private static bool IsOperation(string name) => name.StartsWith("aten::", StringComparison.Ordinal);

    // at::RecordFunctionCallback of libtorch 2.10. The first two bytes of Scopes switch on operations and backward
    // nodes.
    [StructLayout(LayoutKind.Sequential, Size = 40)]
    private struct Hook
    {
        public delegate* unmanaged<nint*, nint, nint*> Start;
        public delegate* unmanaged<nint, nint, void> End;
        public double Probability;
        public long Scopes;
    }
}
