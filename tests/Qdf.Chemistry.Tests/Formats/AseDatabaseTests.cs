using System.Runtime.InteropServices;
using Microsoft.Data.Sqlite;
using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public sealed class AseDatabaseTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [FactNeeding("python3-ase")]
    public void What_ASE_wrote_is_read()
    {
        RunPython(
            "ase",
            _folder,
            """
            import ase, ase.db, numpy as np
            from ase.calculators.singlepoint import SinglePointCalculator
            db = ase.db.connect('set.db')
            a = ase.Atoms('Cu2', [(0, 0, 0), (2, 2, 1)], cell=[(4, 0, 0), (1, 5, 0), (0, 0, 2)], pbc=(1, 1, 0))
            a.calc = SinglePointCalculator(a, energy=-3, forces=[(1, 2, 3), (4, 5, 6)], stress=[1, 4, 6, 5, 3, 2])
            db.write(a, name='copper', gap=0.5, split='test')
            db.write(ase.Atoms('He'))
            del db[2]
            b = ase.Atoms('OH', [(0, 0, 0), (0, 0, 1)], magmoms=[1, 0])
            forces = np.float32([(0, 0, 1), (0, 0, -1)])
            db.write(b, data={'energy': np.array([-2.]), 'forces': forces, 'bad': float('nan')})
            """
        );
        ReadResult result = ReadPath(_folder["set.db"]);
        Assert.Equal(["copper", "set_3"], result.Ids);
        (QdfMolecule copper, QdfMolecule radical) = (result.Molecules[0], result.Molecules[1]);
        Assert.Equal(new QdfCell(new(4, 0, 0), new(1, 5, 0), new(0, 0, 2), true, true, false), copper.Cell);
        Assert.Equal(
            ("energy=-3; gap=0.5", DataSplit.Test, new(29, 2, 2, 1)),
            (copper.Properties.ToString(), copper.Split, copper.Atoms[1])
        );
        Assert.Equal([1, 2, 3, 2, 4, 5, 3, 5, 6], copper.Stress!.Value.ToArray());
        Assert.Equal([new(4, 5, 6), new(0, 0, -1)], result.Molecules.Select(molecule => molecule.Forces!.Value[1]));
        Assert.Equal(("energy=-2", 2, null), (radical.Properties.ToString(), radical.Multiplicity, radical.Cell));
    }

    [FactNeeding("python3-ase")]
    public void Units_in_the_metadata_are_used()
    {
        RunPython(
            "ase",
            _folder,
            """
            import ase, ase.db, numpy as np
            db = ase.db.connect('set.db')
            db.write(ase.Atoms('H', [(0, 0, 2)]), data={'energy': np.array([-0.5]), 'forces': np.array([(0., 0, 1)])})
            db.metadata = {'_distance_unit': 'Bohr', '_property_unit_dict': {'energy': 'Ha', 'forces': 'Ha/Ang'}}
            """
        );
        QdfMolecule atom = ReadPath(_folder["set.db"]).Clean().Single();
        Assert.Equal(
            ("energy=Hartree", 1.058354, 1),
            (atom.Units.ToString(), Math.Round(atom.Atoms[0].Z, 6), atom.Forces!.Value[0].Z)
        );
    }

    [Theory]
    [InlineData("CREATE TABLE other (id)", DataErrors.UnknownFormat)]
    [InlineData("CREATE VIEW systems AS SELECT 1 AS id", DataErrors.UnknownFormat)]
    [InlineData("CREATE TABLE systems (id); INSERT INTO systems VALUES (1)", DataErrors.ReadFailed)]
    [InlineData(
        "CREATE TABLE systems (id, numbers, positions); INSERT INTO systems VALUES (1, x'01000000', x'00')",
        DataErrors.InvalidRecord
    )]
    public void Another_database_is_refused(string sql, string errorId) => ReadPath(Create(sql)).Failed(errorId, null);

    [Fact]
    public void A_mutated_database_gives_molecules_or_errors()
    {
        string positions = Convert.ToHexString(MemoryMarshal.AsBytes([0, 0, 0, 0, 0, 0.9]));
        string path = Create(
            $$"""
            PRAGMA page_size = 512;
            CREATE TABLE systems (id, numbers, positions, pbc, key_value_pairs, cell, energy, free_energy, magmom,
                forces, initial_charges, charges, initial_magmoms, magmoms, masses, momenta, tags, stress, dipole,
                data, constraints);
            INSERT INTO systems (id, numbers, positions, pbc, key_value_pairs)
                VALUES (1, x'0900000001000000', x'{{positions}}', 0, '{"e": -1}')
            """
        );
        Assert.Equal(-1, ReadPath(path).Clean().Single().Properties["e"]);
        byte[] original = File.ReadAllBytes(path);
        var random = new Random(1);
        for (int i = 0; i < 300; i++)
        {
            byte[] bytes = [.. original];
            bytes[i % 2 == 0 ? random.Next(bytes.Length) : bytes.Length - random.Next(1, 100)] = (byte)random.Next(256);
            File.WriteAllBytes(path, bytes);
            FuzzTests.IsSound(path, ReadPath(path));
        }
    }

    private string Create(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={_folder["a.db"]};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
        return _folder["a.db"];
    }
}
