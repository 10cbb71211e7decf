using System.Text;
using CsvHelper;

namespace Qdf.Chemistry.Formats;

/// <summary>CSV of one row a molecule. Any row may add a column, so the rows wait on disk for the header.</summary>
internal sealed class TableWriter(string path, IReporter reporter) : DatasetWriter(path, reporter)
{
    private readonly OrderedDictionary<string, Part> _columns = new(StringComparer.OrdinalIgnoreCase);
    private BinaryWriter? _rows;
    private bool _isAscii = true;
    private bool _anyIon;

    private enum Part
    {
        Names,
        Input,
        Results,
        Flags,
    }

    public override void Write(string id, QdfMolecule? molecule, IReadOnlyList<ResultColumn> results)
    {
        var cells = new Dictionary<int, string>();
        void Put(Part part, string name, object? value, string? unit = null)
        {
            // A column of the input gives way to a result of its name, and is kept where it says something else.
            string heading = unit is null ? name : $"{name} ({unit})";
            string cell = CsvText.Unquoted(value is double number && !double.IsFinite(number) ? null : value);
            bool isTaken = cells.TryGetValue(_columns.IndexOf(heading), out string? other);
            bool repeats = other == cell || NumberText.OrNaN(other) == value as double?;
            if (!isTaken || (!repeats && name is not ("Flags" or "BondsChanged")))
            {
                _columns.TryAdd(isTaken ? $"Input {heading}" : heading, part, out int column);
                cells[column] = cell;
                _isAscii &= Ascii.IsValid(heading) && Ascii.IsValid(cell);
            }
        }

        Put(Part.Names, "Id", id);
        foreach ((string name, double? number, string? unit, string? text) in results)
        {
            Put(name == "Flags" ? Part.Flags : Part.Results, name, (object?)number ?? text, unit);
        }

        foreach ((string name, object? value) in Own(molecule).Where(column => column.Value is not null))
        {
            Part part = name == "Smiles" ? Part.Names : Part.Input;
            Put(part, name, value, value is double ? molecule!.Units.GetValueOrDefault(name) : null);
        }

        AtomicFile.Guard(Destination, () => Keep(cells));
        _anyIon |= molecule is { Charge: not 0 };
        Count++;
    }

    public override void Commit()
    {
        AtomicFile.Guard(Destination, _rows is null ? () => { } : WriteTable);
        base.Commit();
    }

    public override void Dispose()
    {
        _rows?.Dispose();
        base.Dispose();
    }

    private static (string Name, object? Value)[] Own(QdfMolecule? molecule) =>
        [
            ("Smiles", molecule?.Smiles),
            .. molecule?.TextProperties.Select(text => (text.Key, (object?)text.Value)) ?? [],
            .. molecule?.Properties.Select(label => (label.Key, (object?)label.Value)) ?? [],
            ("Charge", molecule?.Charge),
            ("Multiplicity", molecule?.Multiplicity),
            ("Split", molecule?.Split),
        ];

    private void Keep(Dictionary<int, string> cells)
    {
        _rows ??= new BinaryWriter(new FileStream(Spool.OpenNameless(), FileAccess.ReadWrite), Encoding.UTF8);
        _rows.Write(_columns.Count);
        for (int column = 0; column < _columns.Count; column++)
        {
            _rows.Write(cells.GetValueOrDefault(column, ""));
        }
    }

    private void WriteTable()
    {
        // Excel needs the mark to read UTF-8, and some other programs take it for a letter.
        Output(Destination).Write(_isAscii ? "" : "\uFEFF");
        var style = CsvText.Style with { Delimiter = FileNames.Kind(Destination) == ".tsv" ? "\t" : "," };
        using var csv = new CsvWriter(Output(Destination), style, leaveOpen: true);
        var shown = _columns.Where(column => _anyIon || column is not ("Charge", Part.Input));
        int[] order = [.. shown.OrderBy(column => column.Value).Select(column => _columns.IndexOf(column.Key))];
        var rows = new BinaryReader(_rows!.BaseStream);
        rows.BaseStream.Position = 0;
        for (long row = -1; row < Count; row++)
        {
            string[] cells =
                row < 0
                    ? [.. _columns.Keys.Select(CsvText.Unquoted)]
                    : [.. Enumerable.Range(0, rows.ReadInt32()).Select(_ => rows.ReadString())];
            Array.ForEach(order, column => csv.WriteField(cells.ElementAtOrDefault(column)));
            csv.NextRecord();
        }
    }
}
