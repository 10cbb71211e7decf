using System.Reflection;
using System.Runtime.Loader;

namespace QdfPowerShell.Loader;

/// <summary>Keeps the module's dependencies apart from those of PowerShell and of other modules.</summary>
public sealed class ModuleLoadContext : AssemblyLoadContext
{
    private static readonly string Folder = Path.GetDirectoryName(typeof(ModuleLoadContext).Assembly.Location)!;

    // One context for the process: runspaces share its types, and libtorch can load only once.
    private static readonly Lazy<Assembly> Cmdlets = new(() =>
    {
        var context = new ModuleLoadContext();

        // Scripts may name these assemblies' types before any cmdlet has run.
        context.LoadFromAssemblyName(new AssemblyName("Qdf.Chemistry"));
        context.LoadFromAssemblyName(new AssemblyName("Qdf.Learning"));
        return context.LoadFromAssemblyName(new AssemblyName("QdfPowerShell"));
    });

    private ModuleLoadContext()
        : base("QdfPowerShell")
    {
    }

    public static Assembly LoadCmdlets() => Cmdlets.Value;

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Combine(Folder, $"{assemblyName.Name}.dll");
        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }
}
