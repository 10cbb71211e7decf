using System.Collections;
using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace QdfPowerShell.Fields;

/// <summary>
/// A field's orbitals, computed a block at a time. Only the last block is kept, which bounds the memory.
/// </summary>
internal sealed class OrbitalList(int count, int points, Func<int, int, double[][]> compute)
    : IReadOnlyList<ImmutableArray<double>>
{
    private const int ValuesPerBlock = 8_000_000;

    private readonly int _blockSize = Math.Clamp(ValuesPerBlock / Math.Max(1, points), 1, count);
    private Block? _last;

    public int Count => count;

    public ImmutableArray<double> this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(index);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, count);
            int first = index - (index % _blockSize);
            Block block =
                _last is { } last && last.First == first
                    ? last
                    : _last = new Block(first, compute(first, Math.Min(_blockSize, count - first)));
            return ImmutableCollectionsMarshal.AsImmutableArray(block.Orbitals[index - first]);
        }
    }

    public IEnumerator<ImmutableArray<double>> GetEnumerator() =>
        Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override string ToString() => $"{count} orbitals";

    private sealed record Block(int First, double[][] Orbitals);
}
