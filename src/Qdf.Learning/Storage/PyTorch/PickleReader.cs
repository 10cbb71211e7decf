using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using Qdf.Chemistry;

namespace Qdf.Learning.Storage.PyTorch;

/// <summary>A tensor as a pickle describes it: a view of a storage that lies elsewhere in the file.</summary>
internal sealed record PickledTensor(string Storage, long Offset, long[] Shape, long[] Strides);

/// <summary>
/// Reads the part of Python's pickle format that weights and plain dictionaries use. It knows three names and builds
/// inert data for them, so nothing is imported or called. General pickle libraries offer neither that list nor limits.
/// </summary>
internal sealed class PickleReader(byte[] bytes, string path)
{
    public const int MaxOperations = 1_000_000;

    private readonly List<object?> _stack = [];
    private readonly Stack<int> _marks = [];
    private readonly Dictionary<long, object?> _memo = [];

    private enum Known
    {
        OrderedDict,
        RebuildTensor,
        FloatStorage,
    }

    public int Position { get; private set; }

    /// <summary>
    /// Reads the next pickle: null, bool, long, BigInteger, double, string, object[], a list, a dictionary or a tensor.
    /// </summary>
    public object? Read()
    {
        _stack.Clear();
        _marks.Clear();
        _memo.Clear();
        for (int count = 0; count < MaxOperations; count++)
        {
            byte code = Take(1)[0];
            if (code == '.')
            {
                return Pop(1)[0];
            }

            if (!Rearrange(code))
            {
                _stack.Add(Create(code));
            }
        }

        throw new QdfException(
            StorageErrors.ModelTooLarge,
            $"The pickle has more than {MaxOperations} operations.",
            new(path)
        );
    }

    public ReadOnlySpan<byte> Take(long count)
    {
        if (count < 0 || count > bytes.Length - Position)
        {
            throw StorageErrors.CutShort(path);
        }

        Position += (int)count;
        return bytes.AsSpan(Position - (int)count, (int)count);
    }

    /// <summary>Carries out an operation that pushes nothing. False for any other.</summary>
    private bool Rearrange(byte code)
    {
        switch ((char)code)
        {
            case '\x80':
                Take(1);
                break; // PROTO
            case '\x95':
                Take(8);
                break; // FRAME
            case '(':
                _marks.Push(_stack.Count);
                break;
            case 'q':
                _memo[Unsigned(1)] = Top();
                break; // BINPUT
            case 'r':
                _memo[Unsigned(4)] = Top();
                break; // LONG_BINPUT
            case '\x94':
                _memo[_memo.Count] = Top();
                break; // MEMOIZE
            case 'a':
                Append(Pop(1));
                break;
            case 'e':
                Append(PopToMark());
                break;
            case 's':
                SetItems(Pop(2));
                break;
            case 'u':
                SetItems(PopToMark());
                break;
            case 'b':
                Pop(1);
                break; // BUILD: a state dict's only attribute holds version notes.
            default:
                return false;
        }

        return true;
    }

    private object? Create(byte code) =>
        (char)code switch
        {
            'N' => null,
            '\x88' => true,
            '\x89' => false,
            'K' => Unsigned(1),
            'M' => Unsigned(2),
            'J' => (long)BinaryPrimitives.ReadInt32LittleEndian(Take(4)),
            '\x8a' => new BigInteger(Take(Unsigned(1))),
            'G' => BinaryPrimitives.ReadDoubleBigEndian(Take(8)),
            'X' => Encoding.UTF8.GetString(Take(Unsigned(4))),
            '\x8c' => Encoding.UTF8.GetString(Take(Unsigned(1))),
            '}' => new Dictionary<string, object?>(),
            ']' => new List<object?>(),
            ')' => Pop(0),
            '\x85' or '\x86' or '\x87' => Pop(code - 0x84), // TUPLE1 to TUPLE3
            't' => PopToMark(),
            'h' or 'j' => _memo.TryGetValue(Unsigned(code == 'h' ? 1 : 4), out object? value)
                ? value
                : throw Malformed(), // BINGET
            'c' => Allow($"{Line()}.{Line()}"), // GLOBAL
            '\x93' => Pop(2) is [string module, string name] // STACK_GLOBAL
                ? Allow($"{module}.{name}")
                : throw Malformed(),
            'Q' => Pop(1) is [object[] and ["storage", Known.FloatStorage, string key, ..]]
                ? new StorageKey(key)
                : throw Malformed(), // BINPERSID
            'R' => Reduce(Pop(2)),
            _ => throw new QdfException(
                StorageErrors.UnsupportedPickle,
                "The file is damaged, or holds more than weights: "
                    + $"pickle operation 0x{code:x2} at byte {Position - 1} is not allowed.",
                new(path)
            ),
        };

    private Known Allow(string name) =>
        name switch
        {
            "collections.OrderedDict" => Known.OrderedDict,
            "torch._utils._rebuild_tensor_v2" => Known.RebuildTensor,
            "torch.FloatStorage" => Known.FloatStorage,
            _ => throw new QdfException(
                StorageErrors.UnsupportedPickle,
                $"The file refers to '{string.Concat(name.Take(100).Where(letter => !char.IsControl(letter)))}', "
                    + "which is not allowed. Nothing was run. "
                    + "Only float32 weights saved with torch.save(model.state_dict(), path) can be read.",
                new(path)
            ),
        };

    private object Reduce(object?[] call) =>
        call switch
        {
            [Known.OrderedDict, object[] and []] => new Dictionary<string, object?>(),
            [Known.RebuildTensor, object[] and [StorageKey storage, long offset, object[] shape, object[] strides, ..]]
                when shape.Length == strides.Length
                    && shape.Length <= Safetensors.MaxRank
                    && shape.Concat(strides).All(size => size is long and >= 0L)
                    && offset >= 0 => new PickledTensor(
                storage.Key,
                offset,
                [.. shape.Cast<long>()],
                [.. strides.Cast<long>()]
            ),
            _ => throw Malformed(),
        };

    private void Append(object?[] items) => (Top() as List<object?> ?? throw Malformed()).AddRange(items);

    private void SetItems(object?[] items)
    {
        foreach (object?[] pair in items.Chunk(2))
        {
            (Top() as Dictionary<string, object?> ?? throw Malformed())[
                pair is [string key, _] ? key : throw Malformed()
            ] = pair[1];
        }
    }

    private object? Top() => _stack.Count > 0 ? _stack[^1] : throw Malformed();

    private object?[] PopToMark() => _marks.TryPop(out int mark) ? Pop(_stack.Count - mark) : throw Malformed();

    private object?[] Pop(int count)
    {
        object?[] items = count >= 0 && count <= _stack.Count ? [.. _stack[^count..]] : throw Malformed();
        _stack.RemoveRange(_stack.Count - count, count);
        return items;
    }

    private long Unsigned(int size) => (long)new BigInteger(Take(size), isUnsigned: true);

    private string Line()
    {
        int length = bytes.AsSpan(Position).IndexOf((byte)'\n');
        return Encoding.UTF8.GetString(Take(length < 0 ? -1 : length + 1)[..^1]);
    }

    private QdfException Malformed() => StorageErrors.Damaged(path, $"its pickle makes no sense at byte {Position}.");

    private sealed record StorageKey(string Key);
}
