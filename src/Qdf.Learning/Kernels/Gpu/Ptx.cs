namespace Qdf.Learning.Kernels.Gpu;

/// <summary>The kernels as the build compiled them.</summary>
internal static class Ptx
{
    /// <summary>Each kernel is a module of its own, whose one function has this name.</summary>
    public const string Entry = "Kernel_Entry";

    private const string Prefix = "ptx.";

    /// <summary>The names of the kernels' types.</summary>
    public static IEnumerable<string> Kernels =>
        from name in typeof(Ptx).Assembly.GetManifestResourceNames()
        where name.StartsWith(Prefix, StringComparison.Ordinal)
        select name[Prefix.Length..];

    public static string Of(string kernel)
    {
        using var reader = new StreamReader(typeof(Ptx).Assembly.GetManifestResourceStream(Prefix + kernel)!);
        return reader.ReadToEnd();
    }
}
