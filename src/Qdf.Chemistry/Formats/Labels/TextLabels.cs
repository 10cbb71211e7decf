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
        new([.. Enumerable.Range(1, count).Select(n => new LabelHeading(count == 1 ? name : $"{name}{n}", unit))]);

    /// <summary>What the name of the file, or else of its folder or archive, says, if it ends in a unit.</summary>
    public static TextLabels? FromName(string path, int count)
    {
        TextLabels? From(string name) =>
            name.Split('_') is not [_, .., not "" and var label, var text] || UnitText.Find(text, label) is not { } unit
                ? null
            : Same(label, "homolumo") ? new([new("Homo", unit), new("Lumo", unit)])
            : Numbered(Array.Find(Qm9Record.Labels, known => Same(known.Name, label))?.Name ?? label, unit, count);

        string folder = Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path))) ?? "";
        return From(FileNames.Stem(path)) ?? From(FileNames.IsReadAnywhere(folder) ? FileNames.Stem(folder) : folder);
    }

    public static TextLabels? ReadNote(string textPath)
    {
        string path = textPath + NoteSuffix;
        string cause = $"The note on the labels must be JSON of version {NoteVersion}, with a name for each label.";
        try
        {
            return !File.Exists(path) ? null
                : JsonSerializer.Deserialize<Note>(TextDecoder.ReadAllText(path, ReadLimits.LineLength), Json)
                    is { Version: NoteVersion, Labels: [_, ..] labels }
                && labels.All(label => label?.Name is [_, ..])
                    ? new TextLabels(labels)
                : throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new QdfException(InvalidLabelFile, cause, new(path, error.LineNumber + 1), error);
        }
    }

    public void WriteNote(Stream stream) => JsonSerializer.Serialize(stream, new Note(NoteVersion, [.. Columns]), Json);

    private sealed record Note(int Version, LabelHeading[]? Labels);
}
