namespace Qdf.Chemistry.Datasets;

/// <summary>
/// The kinds of record in a <see cref="MoleculeCache"/>. The numbers are stored, so new ones go at the end.
/// </summary>
internal enum CacheTag : byte
{
    End,
    Labels,
    Molecule,
    Warning,

    // Since version 2. These describe the molecule that follows them.
    Multiplicity,
    ImplicitHydrogens,
    Cell,
    Forces,
    Stress,
    EnergyLabel,
    AtomProperty,
    Density,
}
