namespace Qdf.Chemistry.Formats;

/// <summary>What Properties= puts on an extended XYZ atom line: the element, the position and other columns.</summary>
internal sealed class XyzColumns
{
    private readonly List<Column> _columns = [];
    private int _element = -1;
    private int _position = -1;

    public static XyzColumns? Parse(string text)
    {
        var parsed = new XyzColumns();
        foreach (string[] parts in text.Split(':').Chunk(3))
        {
            if (parts is not [var name, var type, var size] || NumberText.Integer(size) is not (> 0 and < 1 << 20))
            {
                return null;
            }

            bool isNumeric = (name != "" && type is "R" or "I" or "r" or "i") || Same(name, AseState.MoveMask);
            parsed._columns.Add(new Column(name, NumberText.Integer(size)!.Value, isNumeric));
        }

        int Find(int width, string name, string other) =>
            parsed._columns.FindIndex(each => each.Width == width && (Same(each.Name, name) || Same(each.Name, other)));
        parsed._element = Find(1, "species", "symbols") is >= 0 and int symbols ? symbols : Find(1, "Z", "numbers");
        parsed._position = Find(3, "pos", "positions");
        return parsed._element < 0 || parsed._position < 0 ? null : parsed;
    }

    public bool Fits(ReadOnlySpan<char> line)
    {
        var position = WordsOf(line).Skip(_columns.Take(Math.Min(_position, 1000)).Sum(column => column.Width)).Take(3);
        return position.Count(word => NumberText.IsNumber(word)) == 3;
    }

    /// <summary>A list in the draft for each column, or null for one that is not kept there.</summary>
    public List<double>?[] Open(MoleculeDraft draft, int atoms)
    {
        var lists = new List<double>?[_columns.Count];
        for (int i = 0; i < lists.Length; i++)
        {
            (string name, int width, bool isNumeric) = _columns[i];
            if (i == _element || i == _position || (width == 1 && (Same(name, "Z") || Same(name, "numbers"))))
            {
                continue;
            }

            var values = new List<double>((int)Math.Min(4096, (long)atoms * width));
            lists[i] = isNumeric && draft.Arrays.Columns.TryAdd(name, values) ? values : null;
            if (lists[i] is null)
            {
                draft.Drop($"The column {Quote(name)}", isNumeric ? "another has its name" : "it is not numeric");
            }
        }

        return lists;
    }

    /// <summary>Adds the atom to the draft, and its other numbers to <paramref name="lists"/>.</summary>
    public void Read(ReadOnlySpan<char> line, MoleculeDraft draft, List<double>?[] lists)
    {
        var words = new Words(line);
        (int element, int position) = (0, 0);
        for (int i = 0; i < lists.Length && !draft.IsFaulty; i++)
        {
            element = i == _element ? words.Rest.Length : element;
            position = i == _position ? words.Rest.Length : position;
            for (int left = _columns[i].Width; left > 0 && !draft.IsFaulty; left--)
            {
                ReadOnlySpan<char> word = words.Next();
                lists[i]?.Add(word is "T" or "F" or "True" or "False" ? "FT".IndexOf(word[0]) : NumberText.OrNaN(word));
                if (word.IsEmpty)
                {
                    long named = _columns.Sum(column => (long)column.Width);
                    draft.Fault(InvalidRecord, $"Properties= names {named} columns, and this line has fewer.");
                }
            }
        }

        words = new Words(line[^position..]);
        draft.AddAtom(new Words(line[^element..]).Next(), words.Next(), words.Next(), words.Next());
    }

    private sealed record Column(string Name, int Width, bool IsNumeric);
}
