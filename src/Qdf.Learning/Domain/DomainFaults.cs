using System.Text.Json.Serialization;

// A released name, so it does not follow the folder.
namespace Qdf.Learning.Prediction;

/// <summary>The ways in which a molecule can be far from what a model was trained on.</summary>
/// <remarks>ConvertTo-Json writes an enumeration of 64 bits as words, and any other as a number.</remarks>
[Flags]
[JsonConverter(typeof(JsonStringEnumConverter<DomainFaults>))]
public enum DomainFaults : long
{
    None = 0,

    /// <summary>
    /// The file's bond table leaves valences open, or the bond lengths do and no carbon carries a hydrogen.
    /// </summary>
    MissingHydrogens = 1,

    /// <summary>All atoms lie in one plane, in a way that only a drawing does.</summary>
    Flattened = 2,

    /// <summary>Every bond is too long, and would be right if the coordinates were in Bohr.</summary>
    LooksLikeBohr = 4,

    ClashingAtoms = 8,
    IsolatedAtom = 16,

    /// <summary>It has a charge, or lacks one, unlike the training molecules.</summary>
    Charged = 32,
    OddElectronCount = 64,

    /// <summary>The stated multiplicity is higher than the number of electrons demands, as in a triplet.</summary>
    OpenShell = 128,

    SeveralFragments = 256,

    /// <summary>Training never had these two elements bonded, each with that many neighbours.</summary>
    NewBond = 512,

    /// <summary>Training never had this element with these neighbours.</summary>
    NewCoordination = 1024,

    /// <summary>The formulas in training cannot tell what each of its elements contributes.</summary>
    NewComposition = 2048,

    /// <summary>A model that knows complexes was given a stretched bond, or the radicals that one leaves.</summary>
    BreakingBond = 4096,

    /// <summary>The interval is far wider than the model's usual one.</summary>
    WideInterval = 8192,

    /// <summary>The energy fell without bound in relaxing. This is the last sane structure before it did.</summary>
    Collapsed = 16384,

    /// <summary>The geometry is from a SMILES or a relaxation, and the model needs those of its own labels.</summary>
    RoughGeometry = 32768,
}
