using System.Diagnostics.CodeAnalysis;
using Qdf.Chemistry;

namespace QdfPowerShell.Predictions;

/// <summary>
/// Lets JSON name a result's molecule as CSV does, since its atoms lie deeper than ConvertTo-Json goes. That cmdlet
/// adds an ignored property back unless its name is taken, so a field takes it. Scripts see only the property that
/// hides the field.
/// </summary>
public abstract class MoleculeResult
{
    [SuppressMessage("Design", "CA1051", Justification = "A property of this name would be ambiguous to reflection.")]
    public readonly string Molecule;

    private protected MoleculeResult(QdfMolecule molecule) => Molecule = molecule.Id;
}
