using System.Reflection;
using System.Runtime.Loader;
using Qdf.Learning.Runtime;

namespace QdfPowerShell.Loader;

/// <summary>Keeps the module's dependencies apart from those of PowerShell and of other modules.</summary>
public sealed class ModuleLoadContext : AssemblyLoadContext
{
    private static readonly string Folder = Path.GetDirectoryName(typeof(ModuleLoadContext).Assembly.Location)!;

    // One context for the process: runspaces share its types, and libtorch can load only once.
    private static readonly ModuleLoadContext Shared = new();

    // PowerShell resolves a type's name only in an assembly that was imported, so the libraries go along with the
    // cmdlets.
    private static readonly string[] Imported = ["Qdf.Chemistry", "Qdf.Learning", "QdfPowerShell"];

    private ModuleLoadContext()
        : base("QdfPowerShell") { }

    public static Assembly[] LoadAssemblies() =>
        Array.ConvertAll(Imported, name => Shared.LoadFromAssemblyName(new AssemblyName(name)));

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Combine(Folder, $"{assemblyName.Name}.dll");
        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }

    /// <summary>Leaves the loading to .NET, once it is safe. Some packages name a library with its prefix.</summary>
    protected override nint LoadUnmanagedDll(string unmanagedDllName)
    {
        string[] files = [$"{unmanagedDllName}.so", $"lib{unmanagedDllName}.so"];
        return files.Select(file => Path.Combine(Folder, file)).FirstOrDefault(ElfLibrary.IsCut) is { } cut
            ? throw new DllNotFoundException($"{cut} is cut short.")
            : 0;
    }
}
