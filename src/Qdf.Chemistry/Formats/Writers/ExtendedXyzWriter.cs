using System.Collections.Immutable;

namespace Qdf.Chemistry.Formats;

/// <summary>Extended XYZ as ASE reads it, which holds everything but bonds.</summary>
internal sealed class ExtendedXyzWriter(string path, IReporter reporter) : DatasetWriter(path, reporter)
{
    protected override void WriteRecord(QdfMolecule molecule)
    {
        string prefix = DerivativeNames.PrefixOf(molecule.EnergyLabel);
        List<KeyValuePair<string, ImmutableArray<double>>> columns = Columns(molecule, prefix);
        HashSet<int> frozen = [.. molecule.Constraints.Where(each => each.Atoms is [_]).Select(each => each.Atoms[0])];
        int Width(ImmutableArray<double> values) => values.Length / molecule.AtomCount;
        var names = columns.Select(each => $":{each.Key}:{(each.Key == "tags" ? 'I' : 'R')}:{Width(each.Value)}");
        string mask = frozen.Count > 0 ? $":{AseState.MoveMask}:L:1" : "";

        // Without energy_label, forces would be given to whichever label is named like an energy.
        bool namesEnergy = molecule.HasDerivatives() && molecule.EnergyLabel != "energy";
        (string Key, string? Value)[] pairs =
        [
            ("id", molecule.Id),
            .. Fields(molecule, XyzReader.IsStructural),
            ("energy_label", namesEnergy ? molecule.EnergyLabel ?? "none" : null),
            ("constraints", string.Join(' ', molecule.Constraints.Where(each => each.Atoms.Length > 1))),
            ($"{prefix}stress", NumberText.Write(molecule.Stress ?? [])),
            ("pbc", string.Join(' ', (molecule.Cell?.Periodic ?? new bool[3]).Select(repeats => repeats ? 'T' : 'F'))),
        ];
        StreamWriter output = Output(Destination);
        string lattice = molecule.Cell is { } cell ? $"Lattice=\"{NumberText.Write(cell.Components)}\" " : "";
        output.Write($"{molecule.AtomCount}\n{lattice}Properties=species:S:1:pos:R:3{string.Concat(names)}{mask}");
        foreach ((string key, string? value) in pairs.Where(pair => pair.Value is [_, ..]))
        {
            output.Write($" {KeyValues.Escape(key)}={KeyValues.Escape(value!)}");
        }

        foreach ((int i, QdfAtom atom) in molecule.Atoms.Index())
        {
            output.Write($"\n{atom}");
            var own = columns.SelectMany(each => each.Value.Slice(i * Width(each.Value), Width(each.Value)));
            output.Write(columns is [] ? "" : $" {NumberText.Write(own)}");
            output.Write(mask == "" ? "" : $" {(frozen.Contains(i + 1) ? 'F' : 'T')}");
        }

        output.Write('\n');
    }

    private List<KeyValuePair<string, ImmutableArray<double>>> Columns(QdfMolecule molecule, string prefix)
    {
        List<KeyValuePair<string, ImmutableArray<double>>> columns = [.. AseState.AtomColumns(molecule)];
        if (molecule.Forces is { } forces)
        {
            columns.Insert(0, new($"{prefix}forces", [.. QdfPoint.ToComponents(forces)]));
        }

        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase) { "", "species", "symbols", "pos", "positions" };
        return columns.Find(each => !taken.Add(each.Key) || KeyValues.Escape(each.Key) != each.Key).Key is { } bad
            ? throw Refuse(molecule.Id, $"{Quote(bad)} cannot be the name of a column")
            : columns;
    }
}
