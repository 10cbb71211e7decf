using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

/// <summary>Velocities, constraints, and what a calculation found as against what it started from.</summary>
public sealed class AseStateTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [FactNeeding("python3-ase")]
    public void Velocities_and_frozen_atoms_go_to_ASE_and_back()
    {
        var water = new QdfMolecule("water", [.. Water])
        {
            Velocities = [new(0.01, 0, 0), new(0, -0.02, 0), new(0, 0, 0.03)],
            Constraints = [new([2]), new([1, 3]), new([2, 1, 3], 104.5)],
        };
        Export(_folder["ours.xyz"], [water]);
        Assert.Equal(water.Constraints.ToArray(), ReadPath(_folder["ours.xyz"]).Clean()[0].Constraints.ToArray());
        RunPython(
            "ase",
            _folder,
            """
            import ase.io, numpy as np
            from ase.constraints import FixAtoms
            from ase.units import fs
            a = ase.io.read('ours.xyz')
            assert list(a.constraints[0].index) == [1]
            a.set_constraint()
            assert np.allclose(a.get_velocities()[[0, 2]] * fs, [(0.01, 0, 0), (0, 0, 0.03)], atol=1e-8)
            b = ase.Atoms('OH2', a.positions, masses=[16, 2, 2])
            b.set_velocities(np.eye(3) * 0.05 / fs)
            b.set_constraint(FixAtoms([0]))
            ase.io.write('theirs.xyz', b, columns=['symbols', 'positions', 'masses', 'momenta', 'move_mask'])
            """
        );
        QdfMolecule heavy = ReadPath(_folder["theirs.xyz"]).Clean().Single();
        Assert.Equal(0, heavy.Velocities!.Value[2].DistanceTo(new(0, 0, 0.05)), 1e-8);
        Assert.Equal("1", heavy.Constraints.Single().ToString());
    }

    [FactNeeding("python3-ase")]
    public void A_database_gives_its_constraints_external_tables_and_stress()
    {
        RunPython(
            "ase",
            _folder,
            """
            import ase, ase.db, numpy as np
            from ase.constraints import FixAtoms, FixBondLength, FixInternals, Hookean
            db = ase.db.connect('set.db')
            for n in 6, 9:
                a = ase.Atoms(f'Ar{n}', [(0, i % 3 * 3, i // 3 * 3) for i in range(n)], cell=[9, 9, 9], pbc=True)
                angle = FixInternals(angles_deg=[[100., [0, 1, 4]]])
                a.set_constraint([FixAtoms([0, 5]), FixBondLength(1, 2), angle, Hookean(3, 4, k=1, rt=5)])
                data = {'energy': np.array([-1.]), 'stress': np.arange(1., n + 1)}
                db.write(a, data=data, external_tables={'more': {'gap': n / 2}})
            """
        );
        ReadResult result = ReadPath(_folder["set.db"]);
        Assert.Contains("'Hookean'", result.Reporter.Warnings.Single(), StringComparison.Ordinal);
        Assert.Equal([3, 4.5], result.Molecules.Select(molecule => molecule.Properties["gap"]));
        Assert.Equal([3, 9], result.Molecules.Select(molecule => molecule.Stress!.Value[8]));
        Assert.Equal("1 6 2-3 1-2-5=100", string.Join(' ', result.Molecules[0].Constraints));
    }

    [Fact]
    public void A_constraint_that_cannot_be_kept_is_reported()
    {
        ReadResult partly = Read(
            "a.xyz",
            "2\nProperties=species:S:1:pos:R:3:move_mask:L:3\nH 0 0 0 F F F\nH 0 0 1 T T F"
        );
        Assert.Equal("1", partly.Molecules[0].Constraints.Single().ToString());
        Assert.Contains("directions", partly.Reporter.Warnings.Single(), StringComparison.Ordinal);
        Read("a.xyz", Xyz.Edit("id=water", "constraints=1-4")).Failed(DataErrors.InvalidRecord, 1, "acid");
    }

    [Theory]
    [InlineData("magmoms", "magmom=0.0", "0", 1)]
    [InlineData("magmoms", "", "0", 1)]
    [InlineData("magmoms", "", "-1.9", 5)]
    [InlineData("other", "magmom=0.01", "0", 1)]
    [InlineData("other", "", "0", 3)]
    public void Computed_moments_come_before_the_starting_guess(
        string column,
        string key,
        string moment,
        int multiplicity
    )
    {
        string columns = $"Properties=species:S:1:pos:R:3:initial_magmoms:R:1:{column}:R:1";
        ReadResult result = Read("a.xyz", $"2\n{columns} {key}\nO 0 0 0 1 {moment}\nO 0 0 1.2 1 {moment}");
        Assert.Equal(multiplicity, result.Molecules.Single().Multiplicity);
    }

    [Theory]
    [InlineData("6 0 0 600 6 0 0 0 6")]
    [InlineData("6 6 0 6 12 0 -600 300 6")]
    [InlineData("606 600 0 600 594 0 0 6 6")]
    public void A_sheared_basis_is_the_same_lattice(string lattice)
    {
        static double[] Distances(string lattice)
        {
            QdfMolecule water = Read("a.xyz", $"3\nLattice=\"{lattice}\"\n{WaterAtoms}").Clean().Single();
            return [.. new Neighbourhood(water, 7).Of(0).Select(other => Math.Round(other.SquaredDistance, 6)).Order()];
        }

        Assert.Equal(Distances("6 0 0 0 6 0 0 0 6"), Distances(lattice));
    }
}
