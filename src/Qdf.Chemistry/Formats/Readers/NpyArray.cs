using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>Numbers or one string in NumPy's .npy format. Arrays of objects are pickles, and never opened.</summary>
internal sealed partial record NpyArray(int[] Shape, char Kind, int Size, ArraySegment<byte> Data)
{
    private (bool BigEndian, bool ByColumn) Layout { get; init; }

    public long Count => Data.Count / Size;

    public bool IsText => Kind is 'U' or 'S';

    public string Text =>
        (Kind == 'U' ? new UTF32Encoding(Layout.BigEndian, false) : Encoding.Latin1).GetString(Data).TrimEnd('\0');

    public static NpyArray Parse(ArraySegment<byte> bytes, string path)
    {
        // The length of the header has two bytes in the first version, and four since.
        int start = bytes is [0x93, _, _, _, _, _, 1, ..] ? 10 : 12;
        int length = bytes.Count >= 12 && bytes.AsSpan(1).StartsWith("NUMPY"u8) ? bytes[8] + (256 * bytes[9]) : 0;
        string header = start + length <= bytes.Count ? Encoding.Latin1.GetString(bytes.Slice(start, length)) : "";
        (Match type, Match sizes) = (Type().Match(header), Dimensions().Match(header));
        if (!type.Success || !sizes.Success)
        {
            const string Cause = "This is no NumPy array of plain numbers. Pickled objects are never read.";
            throw new QdfException(InvalidRecord, Cause, new(path));
        }

        int[] shape = [.. sizes.Groups["n"].Captures.Select(digits => NumberText.Integer(digits.Value) ?? 0)];
        char kind = type.Groups["kind"].Value[0];
        int size = (NumberText.Integer(type.Groups["size"].Value) ?? 0) * (kind == 'U' ? 4 : 1);
        var array = new NpyArray(shape, kind, size, bytes[(start + length)..]);
        return shape.Aggregate((double)size, (product, n) => product * n) == array.Data.Count
            ? array with
            {
                Layout = (type.Groups["order"].Value == ">", ByColumns().IsMatch(header)),
            }
            : throw new QdfException(TruncatedRecord, "The array has more or less data than its shape.", new(path));
    }

    /// <summary>Values in the order in which the last index runs fastest.</summary>
    public double[] Slice(long start, int count) => [.. Enumerable.Range(0, count).Select(i => At(start + i))];

    private double At(long place)
    {
        long stored = Layout.ByColumn ? 0 : place;
        for (int axis = Shape.Length - 1; Layout.ByColumn && axis >= 0; place /= Shape[axis--])
        {
            stored = (stored * Shape[axis]) + (place % Shape[axis]);
        }

        Span<byte> bytes = stackalloc byte[sizeof(long)];
        Data.AsSpan((int)(stored * Size), Size).CopyTo(bytes);
        bytes[..(Layout.BigEndian ? Size : 0)].Reverse();
        long bits = BinaryPrimitives.ReadInt64LittleEndian(bytes);
        return (Kind, Size) switch
        {
            ('f', 8) => BitConverter.Int64BitsToDouble(bits),
            ('f', 4) => BitConverter.Int32BitsToSingle((int)bits),
            ('f', _) => (double)BitConverter.Int16BitsToHalf((short)bits),
            ('i', _) => bits << (64 - (8 * Size)) >> (64 - (8 * Size)),
            _ => (ulong)bits,
        };
    }

    [GeneratedRegex(
        @"'descr':\s*'(?<order>[<>|=])((?<kind>f)(?<size>[248])|(?<kind>[iub])(?<size>[1248])"
            + @"|(?<kind>[US])(?<size>[1-9][0-9]{0,3}))'"
    )]
    private static partial Regex Type();

    [GeneratedRegex(@"'shape':\s*\(\s*((?<n>[0-9]{1,9})L?\s*(,\s*|(?=\))))*\)")]
    private static partial Regex Dimensions();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex ByColumns();
}
