using System.Text.Json.Serialization;

// A released name, so it does not follow the folder.
namespace Qdf.Learning.Prediction;

/// <summary>The ways in which a molecule can be far from what a model was trained on.</summary>
[Flags]
[JsonConverter(typeof(JsonStringEnumConverter<DomainFaults>))]
public enum DomainFaults
{
    None = 0,

    /// <summary>No carbon carries a hydrogen, and the bond lengths leave valences open.</summary>
    MissingHydrogens = 1,

    /// <summary>All atoms lie in one plane, in a way that only a drawing does.</summary>
    Flattened = 2,

    /// <summary>Every bond is too long, and would be right if the coordinates were in Bohr.</summary>
    LooksLikeBohr = 4,

    ClashingAtoms = 8,
    IsolatedAtom = 16,
    Charged = 32,
    OddElectronCount = 64,
}
