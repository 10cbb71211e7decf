using System.Collections.Concurrent;

namespace Qdf.Learning.Fields;

/// <summary>Several fields, with their points and atoms laid end to end.</summary>
internal sealed class Batch(MoleculeField[] fields)
{
    private readonly ConcurrentDictionary<string, object> _derived = [];

    public MoleculeField[] Fields { get; } = fields;

    public int Count => Fields.Length;

    public PointSet[] Sets { get; } = Array.ConvertAll(fields, field => field.Points);

    public int[] PointStarts { get; } = Offsets.Of(fields, field => field.Points.Count);

    public int[] AtomStarts { get; } = Offsets.Of(fields, field => field.Molecule.AtomCount);

    /// <summary>For each atom, the index of its element in the model.</summary>
    public int[] Elements => Join(set => set.Points.Elements);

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
