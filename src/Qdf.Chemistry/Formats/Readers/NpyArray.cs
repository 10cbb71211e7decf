using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// An array of numbers or one string in NumPy's .npy format. Arrays of objects are pickles, and are never opened.
/// </summary>
internal sealed partial record NpyArray(
    int[] Shape,
    char Kind,
    int Size,
    bool BigEndian,
    bool ByColumn,
    ArraySegment<byte> Data
)
{
    public long Count => Data.Count / Size;

    public bool IsText => Kind is 'U' or 'S';

    public string Text =>
        (Kind == 'U' ? new UTF32Encoding(BigEndian, false) : Encoding.Latin1).GetString(Data).TrimEnd('\0');

    public static NpyArray Parse(ArraySegment<byte> bytes, string path)
    {
        QdfException Fault(string errorId, string cause) => new(errorId, cause, new SourceLocation(path));
        if (bytes.Count < 12 || !bytes.AsSpan().StartsWith((ReadOnlySpan<byte>)[0x93, .. "NUMPY"u8]))
        {
            throw Fault(DataErrors.InvalidRecord, "This is not a NumPy array.");
        }

        int start = bytes[6] == 1 ? 10 : 12;
        long length =
            start == 10
                ? BinaryPrimitives.ReadUInt16LittleEndian(bytes[8..])
                : BinaryPrimitives.ReadUInt32LittleEndian(bytes[8..]);
        string header =
            length <= Math.Min(bytes.Count - start, 10_000)
                ? Encoding.Latin1.GetString(bytes.Slice(start, (int)length))
                : "";
        if (
            Type().Match(header) is not { Success: true } type
            || Dimensions().Match(header) is not { Success: true } dimensions
        )
        {
            throw Fault(
                DataErrors.InvalidRecord,
                "The array does not hold plain numbers. Pickled objects are never read."
            );
        }

        int[] shape =
        [
            .. dimensions
                .Groups["n"]
                .Captures.Select(digits => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture)),
        ];
        char kind = type.Groups["kind"].Value[0];
        int size = int.Parse(type.Groups["size"].ValueSpan, CultureInfo.InvariantCulture) * (kind == 'U' ? 4 : 1);
        ArraySegment<byte> data = bytes[(start + (int)length)..];
        return shape.Aggregate((double)size, (product, n) => product * n) == data.Count
            ? new NpyArray(shape, kind, size, type.Groups["order"].Value == ">", ByColumns().IsMatch(header), data)
            : throw Fault(DataErrors.TruncatedRecord, "The array has more or less data than its shape says.");
    }

    /// <summary>A value by its place in the order in which the last index runs fastest.</summary>
    public double At(long place)
    {
        long stored = ByColumn ? 0 : place;
        for (int axis = Shape.Length - 1; ByColumn && axis >= 0; place /= Shape[axis--])
        {
            stored = (stored * Shape[axis]) + (place % Shape[axis]);
        }

        Span<byte> bytes = stackalloc byte[sizeof(long)];
        Data.AsSpan((int)(stored * Size), Size).CopyTo(bytes);
        bytes[..(BigEndian ? Size : 0)].Reverse();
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
