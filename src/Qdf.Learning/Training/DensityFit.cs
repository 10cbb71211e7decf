using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Training;

/// <summary>Describes the target that stands for densities.</summary>
internal static class DensityFit
{
    // In percent: about what spherical atoms misplace.
    private const double TypicalError = 8;

    /// <summary>
    /// Its element terms are each element's electrons, on which all densities and the initial model must agree.
    /// </summary>
    public static QdfTarget Describe(TrainingData data, string[] elements, QdfSettings settings, QdfModel? initial)
    {
        if (!ModelFamilies.Of(settings).LearnsDensities)
        {
            throw new QdfException(
                SettingErrors.ConflictingSettings,
                $"The preset {settings.Preset} cannot learn densities. Leave it out, or use Polar."
            );
        }

        Dictionary<string, (double Electrons, string Where)> known = initial?.Targets.FirstOrDefault(target =>
            target.IsDensity
        )
            is { } old
            ? initial
                .Elements.Zip(old.ElementTerms)
                .ToDictionary(entry => entry.First, entry => (entry.Second, "the initial model"))
            : [];
        foreach (QdfMolecule molecule in data.All.Select(example => example.Molecule))
        {
            foreach ((QdfAtom atom, int electrons) in molecule.Atoms.Zip(molecule.Density!.AtomElectrons))
            {
                if (
                    !known.TryAdd(atom.Element, (electrons, $"'{molecule.Id}'"))
                    && known[atom.Element].Electrons != electrons
                )
                {
                    throw new QdfException(
                        LearningErrors.MixedDensities,
                        $"{atom.Element} has {electrons} electrons in '{molecule.Id}', "
                            + $"and {known[atom.Element].Electrons} in "
                            + $"{known[atom.Element].Where}. "
                            + "A model learns either all-electron densities or one kind of valence density.",
                        molecule.Source
                    );
                }
            }
        }

        return new QdfTarget(TrainingData.Density.Name, TrainingData.Density.Unit, GrowsWithSize: true)
        {
            IsDensity = true,
            Scale = TypicalError,
            ElementTerms =
            [
                .. elements.Select(e =>
                    known.TryGetValue(e, out var entry) ? entry.Electrons : Elements.AtomicNumber(e)
                ),
            ],
        };
    }
}
