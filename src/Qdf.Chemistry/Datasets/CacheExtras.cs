using System.Collections.Immutable;
using System.Runtime.InteropServices;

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

        Put(CacheTag.Multiplicity, molecule.Multiplicity is not null, () =>
            writer.Write7BitEncodedInt(molecule.Multiplicity!.Value)
        );
        Put(CacheTag.ImplicitHydrogens, molecule.ImplicitHydrogens > 0, () =>
            writer.Write7BitEncodedInt(molecule.ImplicitHydrogens)
        );
        Put(CacheTag.Forces, molecule.Forces is not null, () =>
            WriteNumbers(writer, [.. QdfPoint.ToComponents(molecule.Forces!.Value)])
        );
        Put(CacheTag.Stress, molecule.Stress is not null, () => WriteNumbers(writer, molecule.Stress!.Value.AsSpan()));
        Put(CacheTag.EnergyLabel, molecule.EnergyLabel is not null, () => writer.Write(molecule.EnergyLabel!));
        Put(CacheTag.Cell, molecule.Cell is not null, () =>
        {
            WriteNumbers(writer, molecule.Cell!.Components);
            Array.ForEach(molecule.Cell.Periodic, writer.Write);
        });
        Put(CacheTag.Density, molecule.Density is not null, () => WriteDensity(writer, molecule.Density!));
        foreach ((string name, ImmutableArray<double> values) in molecule.AtomProperties)
        {
            writer.Write((byte)CacheTag.AtomProperty);
            writer.Write(name);
            WriteNumbers(writer, values.AsSpan());
        }
    }

    public static QdfMolecule Read(BinaryReader reader, CacheTag tag, QdfMolecule extras) =>
        tag switch
        {
            CacheTag.Multiplicity => extras with { Multiplicity = reader.Read7BitEncodedInt() },
            CacheTag.ImplicitHydrogens => extras with { ImplicitHydrogens = reader.Read7BitEncodedInt() },
            CacheTag.Forces => extras with { Forces = QdfPoint.FromComponents(ReadNumbers(reader)) },
            CacheTag.Stress => extras with { Stress = ReadNumbers(reader) },
            CacheTag.EnergyLabel => extras with { EnergyLabel = reader.ReadString() },
            CacheTag.Cell => extras with
            {
                Cell = QdfCell.From(
                    ReadNumbers(reader),
                    [reader.ReadBoolean(), reader.ReadBoolean(), reader.ReadBoolean()]
                ),
            },
            CacheTag.AtomProperty => extras with
            {
                AtomProperties = LabelDictionary.Of(
                    extras.AtomProperties.Append(new(reader.ReadString(), ReadNumbers(reader)))
                ),
            },
            CacheTag.Density => extras with { Density = ReadDensity(reader) },
            _ => throw new InvalidDataException($"The cache has an unknown record, {tag}."),
        };

    private static void WriteDensity(BinaryWriter writer, QdfDensity density)
    {
        WriteNumbers(
            writer,
            [
                .. density
                    .Atoms.Zip(density.AtomElectrons)
                    .SelectMany(entry =>
                        new[] { entry.First.AtomicNumber, entry.First.X, entry.First.Y, entry.First.Z, entry.Second }
                    ),
            ]
        );
        writer.Write7BitEncodedInt(density.PointCount);
        writer.Write(MemoryMarshal.AsBytes(density.Read(0, density.PointCount).AsSpan()));
    }

    private static QdfDensity ReadDensity(BinaryReader reader)
    {
        double[][] atoms = [.. ReadNumbers(reader).Chunk(5)];
        var points = new DensityPoint[reader.Read7BitEncodedInt()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(points.AsSpan()));
        return new QdfDensity(
            [.. atoms.Select(atom => new QdfAtom((int)atom[0], atom[1], atom[2], atom[3]))],
            [.. atoms.Select(atom => (int)atom[4])],
            points
        );
    }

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
