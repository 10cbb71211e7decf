using System.Collections;

namespace Qdf.Chemistry;

/// <summary>
/// Makes the dictionaries of a run of molecules share what they have in common. A Dictionary of one label takes more
/// memory than ten atoms, and a training set has millions.
/// </summary>
internal sealed class LabelPacker
{
    private readonly Dictionary<Type, OrderedDictionary<string, bool>> _lastNames = [];
    private LabelDictionary<string> _lastUnits = LabelDictionary.NoUnits;

    /// <summary>Only the values are new, where the names are those of the last dictionary of this type.</summary>
    public IReadOnlyDictionary<string, T> Pack<T>(IReadOnlyCollection<KeyValuePair<string, T>> entries)
    {
        if (entries.Count == 0)
        {
            return LabelDictionary<T>.None;
        }

        if (_lastNames.GetValueOrDefault(typeof(T))?.Keys.SequenceEqual(entries.Select(entry => entry.Key)) != true)
        {
            var names = entries.Select(entry => KeyValuePair.Create(entry.Key, true));
            _lastNames[typeof(T)] = new(names, StringComparer.OrdinalIgnoreCase);
        }

        return new LabelDictionary<T>(new Packed<T>(_lastNames[typeof(T)], [.. entries.Select(entry => entry.Value)]));
    }

    /// <summary>With these labels in place of its own. Units like the last are not kept twice.</summary>
    public QdfMolecule WithLabels(
        QdfMolecule molecule,
        Dictionary<string, double> values,
        Dictionary<string, string> units
    )
    {
        bool same = units.Count == _lastUnits.Count && units.All(_lastUnits.Contains);
        _lastUnits = same ? _lastUnits : LabelDictionary.Of(units);
        return molecule with { Properties = Pack(values), Units = _lastUnits };
    }

    private sealed class Packed<T>(OrderedDictionary<string, bool> names, T[] values) : IDictionary<string, T>
    {
        public ICollection<string> Keys => names.Keys;

        public ICollection<T> Values => values;

        public int Count => values.Length;

        public bool IsReadOnly => true;

        public T this[string key]
        {
            get => TryGetValue(key, out T value) ? value : throw new KeyNotFoundException($"There is no '{key}'.");
            set => throw new NotSupportedException();
        }

        public bool ContainsKey(string key) => names.ContainsKey(key);

        public bool TryGetValue(string key, out T value)
        {
            int place = names.IndexOf(key);
            value = place < 0 ? default! : values[place];
            return place >= 0;
        }

        public bool Contains(KeyValuePair<string, T> item) =>
            TryGetValue(item.Key, out T value) && Equals(value, item.Value);

        public void CopyTo(KeyValuePair<string, T>[] array, int arrayIndex) =>
            names.Keys.Zip(values, KeyValuePair.Create).ToArray().CopyTo(array, arrayIndex);

        public IEnumerator<KeyValuePair<string, T>> GetEnumerator() =>
            names.Keys.Zip(values, KeyValuePair.Create).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

        public void Add(string key, T value) => throw new NotSupportedException();

        public void Add(KeyValuePair<string, T> item) => throw new NotSupportedException();

        public bool Remove(string key) => throw new NotSupportedException();

        public bool Remove(KeyValuePair<string, T> item) => throw new NotSupportedException();

        public void Clear() => throw new NotSupportedException();
    }
}
