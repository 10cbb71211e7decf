namespace Qdf.Chemistry.Formats;

/// <summary>What the files of one read have in common.</summary>
internal sealed record ReadContext(ReadOptions Options, IReporter Reporter, CancellationToken Cancellation)
{
    private const int MostNames = 1000;

    private readonly HashSet<string> _names = [];
    private readonly Dictionary<(Type, string), object?> _parsed = [];
    private bool _isStopping;

    public LabelPacker Packer { get; } = new();

    /// <summary>What last ended a file early.</summary>
    public QdfException? LastProblem { get; private set; }

    /// <summary>Ends the sequence with a report in place of an exception, so that the next file is read.</summary>
    public IEnumerable<T> Catching<T>(string path, IEnumerable<T> items)
    {
        using IEnumerator<T> source = items.GetEnumerator();
        while (Advance())
        {
            yield return source.Current;
        }

        bool Advance()
        {
            try
            {
                return source.MoveNext();
            }
            catch (Exception error) when (!_isStopping && (error is QdfException || InputFile.IsRefusal(error)))
            {
                // A broken stream fails the entry being read and then the archive around it, with the same error.
                if (error != LastProblem)
                {
                    _isStopping = true;
                    Reporter.Fail(LastProblem = error as QdfException ?? InputFile.Refused(path, error));
                    _isStopping = false;
                }

                return false;
            }
        }
    }

    /// <summary>Parses a heading once, however many records have it.</summary>
    public T Parsed<T>(string text, Func<string, T> parse) =>
        _parsed.TryGetValue((typeof(T), text), out object? known) ? (T)known!
        : _parsed.Count < MostNames ? (T)(_parsed[(typeof(T), text)] = parse(text))!
        : parse(text);

    /// <summary>One string for a name, unit or text, however many molecules use it.</summary>
    public string Intern(ReadOnlySpan<char> text)
    {
        bool isKnown = _names.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out string? name);
        if (!isKnown && _names.Count < MostNames)
        {
            _names.Add(name = text.ToString());
        }

        return name ?? text.ToString();
    }
}
