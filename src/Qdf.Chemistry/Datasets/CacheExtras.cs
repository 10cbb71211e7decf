using System.Collections.Immutable;

namespace Qdf.Chemistry.Datasets;

/// <summary>The cache's records for what only some molecules have.</summary>
internal static class CacheExtras
{
    public static void Write(BinaryWriter writer, QdfMolecule molecule)
    {
        void Put(CacheTag tag, bool present, Action write)
        {
            if (present)
            {
                writer.Write((byte)tag);
                write();
            }
        }

        Put(CacheTag.Multiplicity, molecule.Multiplicity is not null, () => writer.Write7BitEncodedInt(molecule.Multiplicity!.Value));
        Put(CacheTag.ImplicitHydrogens, molecule.ImplicitHydrogens > 0, () => writer.Write7BitEncodedInt(molecule.ImplicitHydrogens));
        Put(CacheTag.Forces, molecule.Forces is not null, () => WriteNumbers(writer, [.. QdfPoint.ToComponents(molecule.Forces!.Value)]));
        Put(CacheTag.Stress, molecule.Stress is not null, () => WriteNumbers(writer, molecule.Stress!.Value.AsSpan()));
        Put(CacheTag.EnergyLabel, molecule.EnergyLabel is not null, () => writer.Write(molecule.EnergyLabel!));
        Put(CacheTag.Cell, molecule.Cell is not null, () =>
        {
            WriteNumbers(writer, molecule.Cell!.Components);
            Array.ForEach(molecule.Cell.Periodic, writer.Write);
        });
        foreach ((string name, ImmutableArray<double> values) in molecule.AtomProperties)
        {
            writer.Write((byte)CacheTag.AtomProperty);
            writer.Write(name);
            WriteNumbers(writer, values.AsSpan());
        }
    }

    public static QdfMolecule Read(BinaryReader reader, CacheTag tag, QdfMolecule extras) => tag switch
    {
        CacheTag.Multiplicity => extras with { Multiplicity = reader.Read7BitEncodedInt() },
        CacheTag.ImplicitHydrogens => extras with { ImplicitHydrogens = reader.Read7BitEncodedInt() },
        CacheTag.Forces => extras with { Forces = QdfPoint.FromComponents(ReadNumbers(reader)) },
        CacheTag.Stress => extras with { Stress = ReadNumbers(reader) },
        CacheTag.EnergyLabel => extras with { EnergyLabel = reader.ReadString() },
        CacheTag.Cell => extras with
        {
            Cell = QdfCell.From(ReadNumbers(reader), [reader.ReadBoolean(), reader.ReadBoolean(), reader.ReadBoolean()]),
        },
        CacheTag.AtomProperty => extras with
        {
            AtomProperties = LabelDictionary.Of(extras.AtomProperties.Append(new(reader.ReadString(), ReadNumbers(reader)))),
        },
        _ => throw new InvalidDataException($"The cache has an unknown record, {tag}."),
    };

    private static void WriteNumbers(BinaryWriter writer, ReadOnlySpan<double> values)
    {
        writer.Write7BitEncodedInt(values.Length);
        foreach (double value in values)
        {
            writer.Write(value);
        }
    }

    private static ImmutableArray<double> ReadNumbers(BinaryReader reader) =>
        [.. Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => reader.ReadDouble())];
}
