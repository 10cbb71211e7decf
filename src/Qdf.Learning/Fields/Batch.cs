using System.Collections.Concurrent;

namespace Qdf.Learning.Fields;

/// <summary>Several fields, with their points and atoms laid end to end.</summary>
internal sealed class Batch(MoleculeField[] fields)
{
    private readonly ConcurrentDictionary<string, object> _derived = [];

    public MoleculeField[] Fields { get; } = fields;

    public int Count => Fields.Length;

    public PointSet[] Sets => field ??= Array.ConvertAll(Fields, each => each.Points);

    public int[] PointStarts => field ??= Offsets.Of(Sets, set => set.Count);

    public int[] AtomStarts { get; } = Offsets.Of(fields, field => field.Molecule.AtomCount);

    /// <summary>For each atom, the index of its element in the model.</summary>
    public int[] Elements => field ??= Join(each => each.Elements);

    /// <summary>The atomic numbers.</summary>
    public int[] Numbers =>
        field ??= [.. Fields.SelectMany(each => each.Molecule.Atoms.Select(atom => atom.AtomicNumber))];

    /// <summary>For each atom, its molecule.</summary>
    public int[] Owners => field ??= [.. Fields.SelectMany((each, m) => Enumerable.Repeat(m, each.Molecule.AtomCount))];

    public float[] Potential => Derived(nameof(Potential), () => Join(set => set.Potential));

    /// <summary>Makes something once for this batch, so that it can be made ahead of a step.</summary>
    public T Derived<T>(string name, Func<T> make)
        where T : class => (T)_derived.GetOrAdd(name, _ => make());

    public T[] Join<T>(Func<MoleculeField, T[]> part)
    {
        int[] starts = Offsets.Of(Fields, field => part(field).Length);
        var joined = new T[starts[^1]];
        for (int m = 0; m < Count; m++)
        {
            part(Fields[m]).CopyTo(joined, starts[m]);
        }

        return joined;
    }
}
