using Qdf.Learning.Models;
using Qdf.Learning.Storage;

namespace QdfPowerShell;

/// <summary>The files in the module's folder "models". The weights behind a released name never change.</summary>
internal static class ShippedModels
{
    /// <summary>Tolerates rough geometries.</summary>
    public const string Robust = "qm9-robust";

    /// <summary>Has the density and the descriptors that scripts have come to rely on.</summary>
    public const string Qm9 = "qm9";

    /// <summary>Has forces.</summary>
    public const string Organic = "organic";

    public const string Density = "density";

    private static readonly string[] Release1 = [Qm9, "qm9-orbitals"];

    private static readonly string Folder = Path.GetFullPath(
        Path.Join(Path.GetDirectoryName(typeof(ShippedModels).Assembly.Location), "..", "models")
    );

    public static IEnumerable<string> Names =>
        (Directory.Exists(Folder) ? Directory.GetFiles(Folder, $"*{ModelFile.Extension}") : [])
            .Select(file => Path.GetFileNameWithoutExtension(file))
            .Order(StringComparer.Ordinal);

    /// <summary>The file of a name in any letter case, or null.</summary>
    public static string? Find(string name) =>
        Names
            .Where(shipped => shipped.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Select(shipped => Path.Join(Folder, shipped + ModelFile.Extension))
            .FirstOrDefault();

    /// <summary>
    /// Release 1's files record no chemistry and are frozen. They borrow it from the model with the same molecules.
    /// </summary>
    public static QdfModel Complete(QdfModel model, string path) =>
        Release1.Any(name => Find(name) == path) && Find(Robust) is { } robust
            ? model with
            {
                Domain = model.Domain! with { Chemistry = ModelFile.Read(robust).Domain!.Chemistry },
            }
            : model;
}
