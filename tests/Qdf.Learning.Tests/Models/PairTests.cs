using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;

namespace Qdf.Learning.Tests.Models;

public sealed class PairTests
{
    // 0.01 kcal/mol in eV.
    private const double Tolerance = 0.01 / 23.0605;

    private static readonly Lazy<QdfModel> Shipped = new(() =>
        ModelFile.Read(Path.Combine(TestEnvironment.RepositoryRoot, "module", "models", "qm9.safetensors"))
    );

    [Fact]
    public void Turning_mirroring_moving_and_reordering_leave_the_energy()
    {
        var random = new Random(3);
        foreach (QdfMolecule molecule in Small.Sample[..20])
        {
            QdfPoint u = Direction(random),
                v = Direction(random);
            QdfAtom[] shuffled = [.. molecule.Atoms];
            random.Shuffle(shuffled);

            // Two reflections make a rotation.
            double[][] energies = Shipped.Value.Predict(
                molecule,
                molecule.Moved(point => Reflect(point, u)),
                molecule.Moved(point => Reflect(Reflect(point, u), v)),
                molecule.Moved(point => point + (1000 * v)),
                molecule with
                {
                    Atoms = [.. shuffled],
                }
            );
            Assert.All(energies, energy => Assert.Equal(energies[0][0], energy[0], Tolerance));
        }
    }

    // Sixty molecules are enough atoms for the cell list.
    [Theory]
    [InlineData(2)]
    [InlineData(60)]
    public void Distant_molecules_add_up(int count)
    {
        QdfMolecule[] parts =
        [
            .. Small
                .Sample[..count]
                .Select(
                    (molecule, n) =>
                        molecule.Moved(point =>
                            point + new QdfPoint(25.3 * (n % 4), -25.3 * (n / 4 % 4), 25.3 * (n / 16))
                        )
                ),
        ];
        var whole = new QdfMolecule("whole", [.. parts.SelectMany(part => part.Atoms)]);
        Assert.Equal(
            Shipped.Value.Predict(parts).Sum(energy => energy[0]),
            Shipped.Value.Predict(whole)[0][0],
            Tolerance
        );
    }

    [Fact]
    public void The_energy_is_continuous_across_every_cutoff()
    {
        // The line of three atoms has its H-F point at x = 0.7, so the last atom crosses the basis cutoff at 0.7 past
        // it.
        QdfModel model = Small.RandomModel(Small.Settings(QdfPreset.Pair), true, false);
        QdfSettings settings = model.Configuration;
        foreach (
            (int z, double x) in new[]
            {
                (8, 0.9 + settings.PairCutoff),
                (16, 0.9 + settings.PairCutoff + 1.05 - 0.76),
                (8, 0.7 + settings.BasisCutoff),
                (8, 0.2 + settings.BasisCutoff),
            }
        )
        {
            double[] At(double shift) =>
                model.Predict(Small.Molecule("line", (1, 0, 0, 0), (9, 0.9, 0, 0), (z, x + shift, 0, 0)))[0];
            Assert.Equal(At(-1e-4), At(1e-4), (inside, outside) => Math.Abs(inside - outside) < 2e-5);
            Assert.NotEqual(At(-0.3)[0], At(1e-4)[0], 2e-5);
        }
    }

    [Theory]
    [InlineData(14, 2.35)]
    [InlineData(53, 2.67)]
    public void Long_bonds_between_large_atoms_get_their_points(int element, double length) =>
        Assert.All(new[] { 0, 1 }, n =>
            Assert.InRange(
                AtomPair
                    .Of(
                        Small.Molecule("dimer", (element, 0, 0, 0), (element, length, 0, 0)),
                        new QdfSettings().PairCutoff
                    )[n]
                    .Weight,
                0.1,
                2
            )
        );

    [Fact]
    public void The_unit_and_the_size_of_the_labels_do_not_matter()
    {
        // A total energy in kJ/mol: the same chemistry on top of a million per atom.
        const double Factor = 96.485,
            PerAtom = -1e6;
        QdfMolecule[] Rescaled(QdfMolecule[] molecules) =>
            [
                .. molecules.Select(molecule =>
                    molecule with
                    {
                        Properties = new Dictionary<string, double>
                        {
                            ["E"] =
                                (Factor * molecule.Properties["AtomizationEnergy"]) + (PerAtom * molecule.AtomCount),
                        },
                    }
                ),
            ];
        QdfSettings settings = Small.Settings(QdfPreset.Pair);

        double plain = Small.Train(Small.Data(100), settings).Metrics[0].ValidationMae;
        double total = Small
            .Train(Small.Data(Rescaled(Small.Sample[..100]), Rescaled(Small.Sample[^30..]), "E"), settings)
            .Metrics[0]
            .ValidationMae;

        Assert.Equal(1, total / Factor / plain, 0.01);
    }

    private static QdfPoint Direction(Random random)
    {
        var vector = new QdfPoint(random.NextNormal(), random.NextNormal(), random.NextNormal());
        return 1 / vector.DistanceTo(default) * vector;
    }

    private static QdfPoint Reflect(QdfPoint point, QdfPoint normal) =>
        point - (2 * ((point.X * normal.X) + (point.Y * normal.Y) + (point.Z * normal.Z)) * normal);
}
