namespace Qdf.Chemistry.Formats;

/// <summary>SDF, for molecules whose bonds were read. Bonds are never guessed from a geometry.</summary>
internal sealed class SdfWriter(string path, IReporter reporter) : DatasetWriter(path, [path], reporter)
{
    protected override void WriteRecord(QdfMolecule molecule)
    {
        if (molecule.Bonding is not { } table || table.Charges.Length != molecule.AtomCount)
        {
            throw Refuse(
                molecule,
                "its bonds are not known, as they are from SDF, MOL2 and SMILES. Write extended XYZ"
            );
        }

        string id = molecule.Id;
        if (id != id.Trim().TrimStart('\uFEFF') || SdfReader.IsRecordEnd(id) || SdfReader.IsCountsLine(id))
        {
            throw Refuse(molecule, "its id would not read back as one. Extended XYZ can hold it");
        }

        CheckArrays(molecule);
        TextOutput output = Output(Files[0]);
        output.Write(MolBlock.Write(id, molecule.Atoms, table));
        foreach (
            (string name, string value) in Fields(molecule, name =>
                    LabelHeading.Parse(name).Name != name || name != name.Trim()
                )
                .Concat(Zeros(molecule, table))
        )
        {
            output.Write($"> <{name}>\n{value}\n\n");
        }

        output.Write("$$$$\n");
    }

    // What the bond table alone would be read as having, and the molecule has not.
    private static IEnumerable<(string, string)> Zeros(QdfMolecule molecule, BondTable table)
    {
        if (molecule.Charge == 0 && table.Charges.Sum() != 0)
        {
            yield return ("charge", "0");
        }

        if (
            molecule.ImplicitHydrogens == 0
            && table
                .Valences()
                .Index()
                .Any(atom =>
                    Valence.Usual(molecule.Atoms[atom.Index].AtomicNumber, table.Charges[atom.Index], atom.Item)
                    > atom.Item
                )
        )
        {
            yield return ("implicit_hydrogens", "0");
        }
    }
}
