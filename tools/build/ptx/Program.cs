using System.Reflection;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Frontend;
using ILGPU.Frontend.Intrinsic;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using Qdf.Learning.Kernels.Gpu.Code;
using Threads = Qdf.Learning.Kernels.Gpu.Code.Grid;

namespace Qdf.Build;

/// <summary>Writes a PTX file for each kernel into the folder that is its argument.</summary>
internal static class Program
{
    public static void Entry<T>(Threads threads, T kernel)
        where T : struct, IGpuKernel => threads.Run(kernel, ILGPU.Grid.IdxX, Group.IdxX);

    private static void Main(string[] arguments)
    {
        MethodInfo atomic = typeof(Atomic).GetMethod(
            nameof(Atomic.Add),
            [typeof(float).MakeByRefType(), typeof(float)]
        )!;
        RemappedIntrinsics.AddRemapping(
            typeof(Floats).GetMethod(nameof(Floats.AddShared))!,
            (ref InvocationContext call) => call.Method = atomic
        );

        // The driver translates PTX for this architecture to any later one.
        using Context context = Context.Create(builder =>
            builder.EnableAlgorithms().Inlining(InliningMode.Aggressive).DebugSymbols(DebugSymbolsMode.Disabled)
        );
        using var backend = new PTXBackend(context, CudaArchitecture.SM_70, CudaInstructionSet.ISA_70, nvvmAPI: null!);
        Directory.CreateDirectory(arguments[0]);
        foreach (Type kernel in typeof(Program).Assembly.GetTypes().Where(IsKernel))
        {
            MethodInfo entry = typeof(Program).GetMethod(nameof(Entry))!.MakeGenericMethod(kernel);
            var compiled = (PTXCompiledKernel)
                backend.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(entry), KernelSpecialization.Empty);
            File.WriteAllText(Path.Combine(arguments[0], $"{kernel.Name}.ptx"), compiled.PTXAssembly);
        }
    }

    private static bool IsKernel(Type type) => type.IsValueType && type.IsAssignableTo(typeof(IGpuKernel));
}
