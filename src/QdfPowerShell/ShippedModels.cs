using Qdf.Chemistry;
using Qdf.Learning;
using Qdf.Learning.Families.General;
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

    /// <summary>Has forces and charges, for molecules, ions and complexes of twelve elements.</summary>
    public const string General = "general";

    public const string Density = "density";

    // In eV. With it, the intervals of 600 validation molecules that were built from SMILES hold 90%.
    private const double Qm9ConformerSpread = 0.092;

    private static readonly string[] ForExactGeometries = [Qm9, "qm9-orbitals"];

    private static readonly string Folder = Path.GetFullPath(
        Path.Join(Path.GetDirectoryName(typeof(ShippedModels).Assembly.Location), "..", "models")
    );

    private static readonly Lazy<(string Name, string[] Elements, bool IsDensity)[]> Catalogue = new(() =>
        [
            .. from name in Names
            let whole = ModelFile.Read(Find(name)!)
            from model in new[] { whole, whole.ForDensity() }
            select (name, model.Elements.ToArray(), model.Targets.All(target => target.IsDensity)),
        ]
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

    /// <summary>Adds what the frozen files of the QM9 models do not record.</summary>
    public static QdfModel Complete(QdfModel model, string path)
    {
        if (Find(Robust) is not { } robust)
        {
            return model;
        }

        if (path == robust)
        {
            return model with { Calibration = model.Calibration! with { ConformerSpread = Qm9ConformerSpread } };
        }

        // These borrow their chemistry from the model with the same molecules.
        return ForExactGeometries.Any(name => Find(name) == path)
            ? model with
            {
                Domain = model.Domain! with
                {
                    Chemistry = ModelFile.Read(robust).Domain!.Chemistry,
                    NeedsExactGeometry = true,
                },
            }
            : model;
    }

    /// <summary>Where a model lacks an element, names a shipped one that has all of the molecule's.</summary>
    /// <param name="density">Whether a density is wanted, and not an energy.</param>
    public static QdfException Advise(QdfException problem, QdfMolecule molecule, bool density = false)
    {
        string? better = (problem.ErrorId == LearningErrors.ElementNotInModel ? Catalogue.Value : [])
            .Where(model => model.IsDensity == density)
            .Where(model => molecule.Atoms.All(atom => model.Elements.Contains(atom.Element)))
            .OrderByDescending(model => model.Elements.Length)
            .Select(model => model.Name)
            .FirstOrDefault();
        string advice = $"The shipped '{better}' has all its elements: use -Model {better}.";
        return better is null ? problem : new(problem.ErrorId, $"{problem.Cause} {advice}", problem.Location);
    }
}
