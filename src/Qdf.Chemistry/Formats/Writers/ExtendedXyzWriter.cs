using System.Collections.Immutable;

namespace Qdf.Chemistry.Formats;

/// <summary>Extended XYZ as ASE reads it, which holds everything but bonds.</summary>
internal sealed class ExtendedXyzWriter(string path, IReporter reporter) : DatasetWriter(path, [path], reporter)
{
    protected override void WriteRecord(QdfMolecule molecule)
    {
        TextOutput output = Output(Files[0]);
        List<(string Name, ImmutableArray<double> Values)> columns = Columns(molecule);
        output.Write($"{molecule.AtomCount}\n");
        WriteList(output, "Lattice=", molecule.Cell?.Components, " ");
        output.Write("Properties=species:S:1:pos:R:3");
        columns.ForEach(column =>
            output.Write(
                $":{column.Name}:{(column.Name == "tags" ? 'I' : 'R')}:{column.Values.Length / molecule.AtomCount}"
            )
        );
        output.Write($" id={KeyValues.Escape(molecule.Id)}");
        foreach ((string key, string value) in Fields(molecule, XyzReader.IsStructural))
        {
            output.Write($" {KeyValues.Escape(key)}={KeyValues.Escape(value)}");
        }

        // Without it, forces would be given to whichever label is named like an energy.
        if (molecule.HasDerivatives() && molecule.EnergyLabel != "energy")
        {
            output.Write($" energy_label={KeyValues.Escape(molecule.EnergyLabel ?? "none")}");
        }

        WriteList(output, $" {PrefixOf(molecule)}stress=", molecule.Stress, "");
        output.Write(
            $" pbc=\"{string.Join(' ', (molecule.Cell?.Periodic ?? new bool[3]).Select(repeats => repeats ? 'T' : 'F'))}\"\n"
        );
        output.WriteAtoms(molecule, [.. columns.Select(column => column.Values)]);
    }

    private static string PrefixOf(QdfMolecule molecule) => DerivativeNames.PrefixOf(molecule.EnergyLabel);

    private static void WriteList(TextOutput output, string before, IEnumerable<double>? values, string after)
    {
        if (values is not null)
        {
            output.Write($"{before}\"{string.Join(' ', values.Select(NumberText.Write))}\"{after}");
        }
    }

    private List<(string Name, ImmutableArray<double> Values)> Columns(QdfMolecule molecule)
    {
        List<(string Name, ImmutableArray<double> Values)> columns =
        [
            .. molecule.AtomProperties.Select(column => (column.Key, column.Value)),
        ];
        if (molecule.Forces is { } forces)
        {
            columns.Insert(0, ($"{PrefixOf(molecule)}forces", [.. QdfPoint.ToComponents(forces)]));
        }

        var taken = new HashSet<string>(
            ["", "species", "symbols", "pos", "positions"],
            StringComparer.OrdinalIgnoreCase
        );
        return
            columns
                .Select(column => column.Name)
                .FirstOrDefault(name => !taken.Add(name) || KeyValues.Escape(name) != name)
                is { } bad
            ? throw Refuse(molecule, $"{Words.Quote(bad)} cannot be the name of a column")
            : columns;
    }
}
