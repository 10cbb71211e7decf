using Qdf.Chemistry;

namespace QdfPowerShell;

/// <summary>A result that Export-QdfDataset can write: as a row of a table, or as a structure with labels.</summary>
internal interface IExportable
{
    /// <summary>The molecule's id, or a name for a result that has no structure, such as a reaction's SMILES.</summary>
    string Id { get; }

    /// <summary>Its own labels and text columns are written too. Null if the result has none.</summary>
    QdfMolecule? Structure { get; }

    /// <summary>
    /// The same names for every result of a kind, also where a value is missing. A column replaces a label of its
    /// name. Flags is always among them, and BondsChanged wherever atoms moved.
    /// </summary>
    IEnumerable<ResultColumn> Columns { get; }
}
