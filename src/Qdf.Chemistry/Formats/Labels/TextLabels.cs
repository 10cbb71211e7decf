using System.Text.Json;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// The names and units of the label line in the authors' format. The file does not hold them: they come from a
/// name_property_unit file or folder name, or from a note that is written beside the file where no name says them.
/// </summary>
internal sealed record TextLabels(IReadOnlyList<LabelHeading> Columns)
{
    public const string Unnamed = "Value";
    public const string NoteSuffix = ".labels.json";

    private const int NoteVersion = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        NewLine = "\n",
    };

    public static TextLabels Numbered(string name, string? unit, int count) =>
        new([
            .. Enumerable
                .Range(1, count)
                .Select(number => new LabelHeading(count == 1 ? name : $"{name}{number}", unit)),
        ]);

    /// <summary>
    /// What the name of the file, or else of its folder or archive, says. A name that ends in no known unit says
    /// nothing.
    /// </summary>
    public static TextLabels? FromName(string path, int count)
    {
        string folder = Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path))) ?? "";
        foreach (
            string name in (string[])
                [FileNames.Stem(path), FileNames.MayHoldMolecules(folder) ? FileNames.Stem(folder) : folder]
        )
        {
            if (
                name.Split('_') is [_, .., not "" and var property, var spelling]
                && UnitText.Find(spelling, property) is { } unit
            )
            {
                return property.Equals("homolumo", StringComparison.OrdinalIgnoreCase)
                    ? new TextLabels([new("Homo", unit), new("Lumo", unit)])
                    : Numbered(Spell(property), unit, count);
            }
        }

        return null;
    }

    public static TextLabels? ReadNote(string textPath)
    {
        string path = textPath + NoteSuffix;
        if (!File.Exists(path))
        {
            return null;
        }

        Note? note;
        try
        {
            note = JsonSerializer.Deserialize<Note>(TextDecoder.ReadAllText(path, ReadLimits.LineLength), Json);
        }
        catch (JsonException error)
        {
            throw new QdfException(
                DataErrors.InvalidLabelFile,
                "The note on the labels is not valid JSON of the expected shape.",
                new SourceLocation(path, error.LineNumber + 1),
                error
            );
        }

        return note is { Version: NoteVersion, Labels: [_, ..] labels } && labels.All(label => label?.Name is [_, ..])
            ? new TextLabels(labels)
            : throw new QdfException(
                DataErrors.InvalidLabelFile,
                $"The note on the labels must have version {NoteVersion}, and a name for each label.",
                new SourceLocation(path)
            );
    }

    public void WriteNote(Stream stream) => JsonSerializer.Serialize(stream, new Note(NoteVersion, [.. Columns]), Json);

    private static string Spell(string property) =>
        Qm9Record
            .AtomizationNames.Concat(Qm9Record.Columns.Select(column => column.Name))
            .FirstOrDefault(name => name.Equals(property, StringComparison.OrdinalIgnoreCase))
        ?? property;

    private sealed record Note(int Version, LabelHeading[]? Labels);
}
