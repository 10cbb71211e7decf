namespace Qdf.Chemistry.Formats;

/// <summary>A molecule, or why there is none.</summary>
internal readonly record struct Outcome(QdfMolecule? Molecule, QdfException? Problem);

/// <summary>What the files of one read have in common.</summary>
internal sealed record ReadContext(ReadOptions Options, IReporter Reporter, CancellationToken Cancellation)
{
    private const int MostNames = 1000;

    private readonly HashSet<string> _names = new(StringComparer.Ordinal);
    private readonly Dictionary<string, LabelHeading> _headings = new(StringComparer.Ordinal);

    public RepeatedWarnings Warnings { get; } = RepeatedWarnings.For(Reporter);

    /// <summary>The units of the last molecule, which the next one usually shares.</summary>
    public IReadOnlyDictionary<string, string> Units { get; set; } = LabelDictionary.NoUnits;

    /// <summary>Parses a heading once, however many records have it.</summary>
    public LabelHeading Heading(string text) =>
        _headings.TryGetValue(text, out LabelHeading? heading) ? heading
        : _headings.Count < MostNames ? _headings[text] = LabelHeading.Parse(text)
        : LabelHeading.Parse(text);

    /// <summary>One string for a label name or unit, however many molecules use it.</summary>
    public string Intern(ReadOnlySpan<char> text)
    {
        if (!_names.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out string? name))
        {
            name = text.ToString();
            if (_names.Count < MostNames)
            {
                _names.Add(name);
            }
        }

        return name;
    }
}
