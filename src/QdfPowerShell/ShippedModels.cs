using Qdf.Learning.Storage;

namespace QdfPowerShell;

/// <summary>The files in the module's folder "models". The weights behind a released name never change.</summary>
internal static class ShippedModels
{
    private static readonly string Folder =
        Path.GetFullPath(Path.Join(Path.GetDirectoryName(typeof(ShippedModels).Assembly.Location), "..", "models"));

    public static IEnumerable<string> Names => (Directory.Exists(Folder) ? Directory.GetFiles(Folder, $"*{ModelFile.Extension}") : [])
        .Select(file => Path.GetFileNameWithoutExtension(file))
        .Order(StringComparer.Ordinal);

    /// <summary>The file of a name in any letter case, or null.</summary>
    public static string? Find(string name) => Names
        .Where(shipped => shipped.Equals(name, StringComparison.OrdinalIgnoreCase))
        .Select(shipped => Path.Join(Folder, shipped + ModelFile.Extension))
        .FirstOrDefault();
}
