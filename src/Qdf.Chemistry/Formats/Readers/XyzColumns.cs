namespace Qdf.Chemistry.Formats;

/// <summary>
/// What Properties= puts on an extended XYZ atom line: the element, the position and any other columns.
/// </summary>
internal sealed record XyzColumns(
    string Text,
    int Count,
    int Element,
    int Position,
    IReadOnlyList<XyzColumns.Other> Others
)
{
    public static XyzColumns? Parse(string text)
    {
        string[] parts = text.Split(':');
        int count = 0,
            element = -1,
            position = -1;
        var others = new List<Other>();
        for (int i = 0; i < parts.Length; i += 3)
        {
            if (
                i + 2 >= parts.Length
                || !NumberText.TryInteger(parts[i + 2], out int width)
                || width < 1
                || width > ReadLimits.LineLength - count
            )
            {
                return null;
            }

            switch ((parts[i].ToLowerInvariant(), width))
            {
                case ("species" or "symbols", 1):
                    element = count;
                    break;
                case ("z" or "numbers", 1):
                    element = element < 0 ? count : element;
                    break;
                case ("pos" or "positions", 3):
                    position = count;
                    break;
                default:
                    others.Add(
                        new Other(
                            parts[i],
                            count,
                            width,
                            Numeric: parts[i] != "" && parts[i + 1] is "R" or "I" or "r" or "i"
                        )
                    );
                    break;
            }

            count += width;
        }

        return element < 0 || position < 0 ? null : new XyzColumns(text, count, element, position, others);
    }

    public bool Fits(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        for (int column = 0; column < Position; column++)
        {
            _ = words.Next();
        }

        return NumberText.TryParse(words.Next(), out _)
            && NumberText.TryParse(words.Next(), out _)
            && NumberText.TryParse(words.Next(), out _);
    }

    /// <summary>A list in the draft for each of <see cref="Others"/>, or null for one that cannot be kept.</summary>
    public List<double>?[] Open(MoleculeDraft draft, long line) =>
        [
            .. Others.Select(other =>
            {
                List<double>? values = other.Numeric ? draft.Arrays.NewColumn(other.Name) : null;
                if (values is null)
                {
                    draft.Drop(
                        $"The column {Words.Quote(other.Name)}",
                        other.Numeric ? "another has its name" : "it is not numeric",
                        line
                    );
                }

                return values;
            }),
        ];

    /// <summary>Adds the atom to the draft, and its other numbers to <paramref name="lists"/>.</summary>
    public void Read(ReadOnlySpan<char> line, long number, MoleculeDraft draft, List<double>?[] lists)
    {
        var words = new Words(line);
        ReadOnlySpan<char> element = [],
            x = [],
            y = [],
            z = [];
        for (int column = 0, other = 0; column < Count && !draft.IsFaulty; column++)
        {
            ReadOnlySpan<char> word = words.Next();
            if (word.IsEmpty)
            {
                draft.Fault(
                    DataErrors.InvalidRecord,
                    $"Properties= names {Count} columns, and this line has {column}.",
                    number
                );
            }

            element = column == Element ? word : element;
            x = column == Position ? word : x;
            y = column == Position + 1 ? word : y;
            z = column == Position + 2 ? word : z;
            if (other < Others.Count && column >= Others[other].Start)
            {
                lists[other]?.Add(NumberText.TryParse(word, out double value, decimalComma: true) ? value : double.NaN);
                other += column + 1 == Others[other].Start + Others[other].Width ? 1 : 0;
            }
        }

        draft.AddAtom(element, x, y, z, number);
    }

    public sealed record Other(string Name, int Start, int Width, bool Numeric);
}
