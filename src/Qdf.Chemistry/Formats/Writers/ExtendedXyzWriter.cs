namespace Qdf.Chemistry.Formats;

/// <summary>Extended XYZ as ASE reads it, with the id, split, state, labels and units on the comment line.</summary>
internal sealed class ExtendedXyzWriter(string path) : DatasetWriter(path, [path])
{
    protected override void WriteRecord(QdfMolecule molecule)
    {
        TextOutput output = Output(Files[0]);
        output.Write(molecule.AtomCount);
        output.Write($"\nProperties=species:S:1:pos:R:3 id={KeyValues.Escape(molecule.Id)}");
        if (molecule.Split is { } split)
        {
            output.Write($" split={split}");
        }

        if (molecule.Charge != 0)
        {
            output.Write(" charge=");
            output.Write(molecule.Charge);
        }

        if (molecule.Multiplicity is { } multiplicity)
        {
            output.Write($" multiplicity={multiplicity}");
        }

        if (molecule.ImplicitHydrogens > 0)
        {
            output.Write($" implicit_hydrogens={molecule.ImplicitHydrogens}");
        }

        foreach ((string name, double value) in molecule.Properties)
        {
            string? unit = molecule.Units.GetValueOrDefault(name);
            string unitKey = name + RecordFields.UnitSuffix;
            if (RecordFields.IsReserved(name) || XyzReader.IsStructural(name) || (unit is not null && RecordFields.HasMeaning(unitKey)))
            {
                throw Refuse(molecule, $"the label name {Words.Quote(name)} means something else in extended XYZ");
            }

            output.Write($" {KeyValues.Escape(name)}=");
            output.Write(value);
            if (unit is not null)
            {
                output.Write($" {KeyValues.Escape(unitKey)}={KeyValues.Escape(unit)}");
            }
        }

        output.Write(" pbc=\"F F F\"\n");
        output.WriteAtoms(molecule);
    }
}
