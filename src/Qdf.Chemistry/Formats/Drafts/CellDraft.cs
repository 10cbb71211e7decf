namespace Qdf.Chemistry.Formats;

/// <summary>The cell of the record being read.</summary>
internal sealed class CellDraft(MoleculeDraft draft)
{
    private double[] _components = [];
    private bool[]? _periodic;
    private long? _line;

    /// <summary>Whether this stands in place of an element where Gaussian or ASE give an edge.</summary>
    public static bool IsEdge(ReadOnlySpan<char> word) => word is "Tv" or "TV" or "VEC1" or "VEC2" or "VEC3";

    /// <param name="components">Any but nine numbers are a fault only if the record turns out to be periodic.</param>
    public void SetEdges(double[]? components) =>
        (_components, _line) = (components is { Length: 9 } ? components : [double.NaN], draft.Location.Line);

    public void AddEdge(ReadOnlySpan<char> x, ReadOnlySpan<char> y, ReadOnlySpan<char> z)
    {
        double[] edge = [NumberText.OrNaN(x), NumberText.OrNaN(y), NumberText.OrNaN(z)];
        (_components, _line) = (_components.Length < 9 ? [.. _components, .. edge] : [double.NaN], draft.Location.Line);
    }

    /// <summary>Reads "T T F", "[True, True, False]", "1 1 0", "TTF", or one flag for all axes.</summary>
    public void SetPeriodic(ReadOnlySpan<char> text)
    {
        string letters = text.ToString().ToUpperInvariant().Replace("TRUE", "T").Replace("FALSE", "F");
        bool[] flags = [.. letters.Where(char.IsLetterOrDigit).Select(flag => flag is 'T' or '1')];
        if (flags.Length is 1 or 3 && letters.Where(char.IsLetterOrDigit).All("TF10".Contains))
        {
            (_periodic, _line) = (flags is [var all] ? [all, all, all] : flags, draft.Location.Line);
        }
        else if (text.ContainsAny("Tt1"))
        {
            draft.Fault(InvalidRecord, $"pbc={Quote(text)} is not three of T and F.");
        }
    }

    /// <summary>The cell in Å, or null if the record does not repeat or is faulty.</summary>
    public QdfCell? Finish(double angstromsPerUnit)
    {
        if (!(_periodic?.Contains(true) ?? _components.Any(value => value != 0)))
        {
            return null;
        }

        // Without flags, the edges that are given repeat.
        double[] components = [.. _components.Concat(new double[9]).Take(9).Select(value => value * angstromsPerUnit)];
        bool[] periodic = _periodic ?? [.. components.Chunk(3).Select(edge => edge is not [0, 0, 0])];
        var cell = QdfCell.From(components, periodic);
        if (!components.All(value => Math.Abs(value) <= ReadLimits.Coordinate))
        {
            draft.Fault(InvalidNumber, "The cell is not nine finite numbers.", _line);
        }
        else if (new PeriodicAxes(cell).Thickness < 1e-6)
        {
            const string Cause = "The structure is said to be periodic, and its cell is missing or flat.";
            draft.Fault(PeriodicCell, $"{Cause} For a molecule, set pbc=\"F F F\".", _line);
        }

        return draft.IsFaulty ? null : cell;
    }
}
