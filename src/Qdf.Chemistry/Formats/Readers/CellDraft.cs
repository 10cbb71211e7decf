namespace Qdf.Chemistry.Formats;

/// <summary>The cell of the record being read.</summary>
internal sealed class CellDraft(MoleculeDraft draft)
{
    private readonly List<double> _components = [];
    private bool[]? _periodic;
    private bool _unreadable;
    private long _line;

    /// <summary>
    /// Whether this stands in place of an element on a line that gives an edge, as Gaussian and ASE write them.
    /// </summary>
    public static bool IsEdge(ReadOnlySpan<char> word) => word is "Tv" or "TV" or "VEC1" or "VEC2" or "VEC3";

    public void Start()
    {
        _components.Clear();
        (_periodic, _unreadable) = (null, false);
    }

    /// <param name="components">
    /// Null for text that is not numbers. That matters only if the record turns out to be periodic.
    /// </param>
    public void SetEdges(IReadOnlyList<double>? components, long line)
    {
        _components.Clear();
        _components.AddRange(components ?? []);
        (_unreadable, _line) = (_components.Count != 9, line);
    }

    public void AddEdge(ReadOnlySpan<char> x, ReadOnlySpan<char> y, ReadOnlySpan<char> z, long line)
    {
        static double Number(ReadOnlySpan<char> text) =>
            NumberText.TryParse(text, out double value, true) ? value : double.NaN;
        (_unreadable, _line) = (_unreadable || _components.Count >= 9, line);
        _components.AddRange(_unreadable ? [] : [Number(x), Number(y), Number(z)]);
    }

    public void SetPeriodic(bool[] axes, long line) => (_periodic, _line) = (axes, line);

    /// <summary>Reads "T T F", "[True, True, False]", "1 1 0", "TTF", or one flag for all axes.</summary>
    public void SetPeriodic(ReadOnlySpan<char> text, long line)
    {
        string flags = string.Concat(
            text.ToString().ToUpperInvariant().Replace("TRUE", "T").Replace("FALSE", "F").Where(char.IsLetterOrDigit)
        );
        if (flags.Length is 1 or 3 && !flags.AsSpan().ContainsAnyExcept("TF10"))
        {
            SetPeriodic([.. flags.PadRight(3, flags[0]).Select(flag => flag is 'T' or '1')], line);
        }
        else if (text.ContainsAny("Tt1"))
        {
            draft.Fault(DataErrors.InvalidRecord, $"pbc={Words.Quote(text)} is not three of T and F.", line);
        }
    }

    /// <summary>The cell in Å, or null if the record does not repeat or is faulty.</summary>
    public QdfCell? Finish(double angstromsPerUnit)
    {
        if (_periodic is null && _components.Count == 0 && !_unreadable)
        {
            return null;
        }

        // Without flags, the edges that are given repeat.
        double[] components = [.. _components.Concat(new double[9]).Take(9).Select(value => value * angstromsPerUnit)];
        bool[] periodic = _periodic
            ?? [.. components.Chunk(3).Select(edge => _unreadable || edge.Any(value => value != 0))];
        if (!periodic.Contains(true))
        {
            return null;
        }

        var cell = QdfCell.From(components, periodic);
        if (_unreadable || !components.All(value => Math.Abs(value) <= ReadLimits.Coordinate))
        {
            draft.Fault(DataErrors.InvalidNumber, "The cell is not nine finite numbers.", _line);
        }
        else if (new PeriodicAxes(cell).Thickness < 1e-6)
        {
            const string Cause =
                "The structure is said to be periodic, and its cell is missing or flat. For a molecule, set pbc=\"F F F\".";
            draft.Fault(DataErrors.PeriodicCell, Cause, _line);
        }

        return draft.IsFaulty ? null : cell;
    }
}
