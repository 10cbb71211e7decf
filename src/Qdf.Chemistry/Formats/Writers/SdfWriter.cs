namespace Qdf.Chemistry.Formats;

/// <summary>SDF, for molecules whose bonds were read. Bonds are never guessed from a geometry.</summary>
internal sealed class SdfWriter(string path, IReporter reporter) : DatasetWriter(path, reporter)
{
    public override void Write(string id, QdfMolecule? molecule, IReadOnlyList<ResultColumn> results)
    {
        if (molecule is { Bonding: null } && results.Contains(ResultColumn.BondsChanged(true)))
        {
            string cause = $"It changed its bonds, so {Destination} would show the wrong ones. {UseXyz}.";
            Reporter.LeaveOut(molecule, NotRepresentable, cause);
            return;
        }

        base.Write(id, molecule, results);
    }

    protected override void WriteRecord(QdfMolecule molecule)
    {
        string id = molecule.Id;
        if (molecule.Bonding is not { } table || table.Charges.Length != molecule.AtomCount)
        {
            throw Refuse(id, "its bonds are not known, as they are from SDF, MOL2 and SMILES. Write extended XYZ");
        }

        if (id != id.Trim().TrimStart('\uFEFF') || SdfReader.IsRecordEnd(id) || MolTable.IsCountsLine(id))
        {
            throw Refuse(id, $"its id would not read back as one. {UseXyz}");
        }

        CheckArrays(molecule);

        // What the bond table alone would be read as having, and the molecule has not.
        bool IsOpen(int bonds, int i) => Valence.Usual(molecule.Atoms[i].AtomicNumber, table.Charges[i], bonds) > bonds;
        bool seemsToLack = molecule.ImplicitHydrogens == 0 && table.Valences().Where(IsOpen).Any();
        var data = Fields(molecule, name => LabelHeading.Parse(name).Name != name || name != name.Trim())
            .Concat(molecule.Charge == 0 && table.Charges.Sum() != 0 ? [("charge", "0")] : [])
            .Concat(seemsToLack ? [("implicit_hydrogens", "0")] : [])
            .Select(field => $"> <{field.Name}>\n{field.Value}\n\n");
        Output(Destination).Write($"{MolBlock.Write(id, molecule.Atoms, table)}{string.Concat(data)}$$$$\n");
    }
}
