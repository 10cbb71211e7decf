using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Tests.Models;

namespace Qdf.Learning.Tests.Forces;

/// <summary>What holds for any weights.</summary>
public abstract class DerivativeTests(QdfPreset preset, double farCutoff)
{
    // Triclinic, and far smaller than the cutoff.
    private static readonly QdfMolecule Crystal = Small.Molecule(
        "crystal",
        (6, 0.1, 0, 0),
        (8, 1.2, 0.6, 0.3),
        (1, -0.5, 0.7, 5.4)
    ) with
    {
        Cell = new QdfCell(new(3.1, 0, 0.2), new(0.9, 2.8, 0), new(-0.4, 0.6, 2.5), true, true, true),
    };

    private static readonly Dictionary<string, QdfMolecule> Structures = new()
    {
        ["molecule"] = Small.Thiol,
        ["ion"] = Small.Thiol with { Charge = -1 },
        ["crystal"] = Crystal,
        ["slab"] = Crystal with { Cell = Crystal.Cell! with { PeriodicC = false } },
        ["wire"] = Crystal with { Cell = new QdfCell(default, Crystal.Cell!.B, default, false, true, false) },
    };

    public static TheoryData<string> Names => [.. Structures.Keys];

    private QdfModel Model { get; } =
        WithForces(Small.RandomModel(Small.Settings(preset) with { FarCutoff = farCutoff }, true));

    [Theory]
    [MemberData(nameof(Names))]
    public void Forces_and_stress_are_the_slopes_of_the_energy(string name)
    {
        QdfMolecule structure = Structures[name];
        SurfacePoint point = Model.At(structure)[0];
        QdfPoint[] axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];
        QdfPoint Gradient(Func<QdfPoint, QdfMolecule> change, double h)
        {
            double[] slopes =
            [
                .. axes.Select(axis =>
                    (Model.At(change(h * axis))[0].Energy - Model.At(change(-h * axis))[0].Energy) / (2 * h)
                ),
            ];
            return new QdfPoint(slopes[0], slopes[1], slopes[2]);
        }

        QdfMolecule Pushed(int i, QdfPoint move) =>
            structure with
            {
                Atoms = structure.Atoms.SetItem(i, structure.Atoms[i].At(structure.Atoms[i].Position + move)),
            };
        Morse.AssertClose(
            point.Forces.Select((_, i) => -1 * Gradient(move => Pushed(i, move), 2e-3)),
            point.Forces,
            0.01 * Size(point.Forces)
        );
        Morse.AssertClose(
            axes.Select(axis => Gradient(strain => Mapped(structure, x => x + (axis.Dot(x) * strain)), 1e-3)),
            point.Virial,
            0.01 * Size(point.Virial)
        );
        Morse.AssertClose([default], [point.Forces.Aggregate((a, b) => a + b)], 1e-5 * Size(point.Forces));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void They_turn_with_the_structure_wherever_it_is_and_in_any_order_of_atoms(string name)
    {
        static QdfPoint Turn(QdfPoint x) =>
            1
            / 3.0
            * new QdfPoint((2 * x.X) - x.Y + (2 * x.Z), (2 * x.X) + (2 * x.Y) - x.Z, -x.X + (2 * x.Y) + (2 * x.Z));
        QdfMolecule turned = Mapped(Structures[name], Turn).Moved(x => x + new QdfPoint(1e4, -7, 0.3));
        SurfacePoint before = Model.At(Structures[name])[0],
            after = Model.At(turned with { Atoms = [.. turned.Atoms.Reverse()] })[0];

        Assert.Equal(before.Energy, after.Energy, 1e-4 * Math.Max(1, Math.Abs(before.Energy)));
        Morse.AssertClose(
            before.Forces.Select(Turn),
            after.Forces.AsEnumerable().Reverse(),
            1e-4 * Size(before.Forces)
        );
        QdfPoint Traction(SurfacePoint point, QdfPoint normal) =>
            new(point.Virial[0].Dot(normal), point.Virial[1].Dot(normal), point.Virial[2].Dot(normal));
        Morse.AssertClose(
            [Turn(Traction(before, new(1, 2, 3)))],
            [Traction(after, Turn(new(1, 2, 3)))],
            1e-3 * Size(before.Virial)
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Fused_and_plain_kernels_agree_in_any_batch(string name)
    {
        using var plain = new Predictor(Model, Compute.For("cpu", 1, KernelPath.Tensor));
        QdfMolecule[] batch = [Small.Molecule("atom", (8, 0, 0, 0)), Crystal, Structures[name]];
        SurfacePoint expected = new EnergySurface(Model, plain, new RecordingReporter(), default).At(batch)[2]!,
            fused = Model.At(batch[2])[0];

        Morse.AssertClose(expected.Forces, fused.Forces, 1e-4 * Size(expected.Forces));
        Morse.AssertClose(expected.Virial, fused.Virial, 1e-4 * Size(expected.Virial));
    }

    [Theory]
    [InlineData("crystal")]
    [InlineData("slab")]
    [InlineData("wire")]
    public void A_supercell_has_its_multiple_of_the_energy(string name)
    {
        QdfMolecule one = Structures[name],
            three =
                one with
                {
                    Atoms = [.. Enumerable.Range(0, 3).SelectMany(n => one.Moved(x => x + (n * one.Cell!.B)).Atoms)],
                    Cell = one.Cell! with { B = 3 * one.Cell!.B },
                };
        SurfacePoint[] points = Model.At(one, three, one with { Cell = null });

        Assert.Equal(3, points[1].Energy / points[0].Energy, 1e-4);
        Morse.AssertClose(
            [.. points[0].Forces, .. points[0].Forces, .. points[0].Forces],
            points[1].Forces,
            1e-4 * Size(points[0].Forces)
        );
        Assert.NotEqual(1, points[2].Energy / points[0].Energy, 1e-3);
    }

    [Fact]
    public void Threads_that_share_one_large_cell_give_the_multiple_of_its_unit()
    {
        const int Copies = 350;
        QdfMolecule large = Crystal with
        {
            Atoms =
            [
                .. Enumerable.Range(0, Copies).SelectMany(n => Crystal.Moved(x => x + (n * Crystal.Cell!.B)).Atoms),
            ],
            Cell = Crystal.Cell! with { B = Copies * Crystal.Cell!.B },
        };
        using var predictor = new Predictor(Model, "cpu", threads: 3);

        SurfacePoint unit = Model.At(Crystal)[0],
            shared = new EnergySurface(Model, predictor, new RecordingReporter(), default).At([large])[0]!;

        Assert.Equal(1, shared.Energy / (Copies * unit.Energy), 1e-4);
        Morse.AssertClose(
            Enumerable.Repeat(unit.Forces, Copies).SelectMany(f => f),
            shared.Forces,
            1e-4 * Size(unit.Forces)
        );
        Morse.AssertClose(unit.Virial.Select(row => Copies * row), shared.Virial, 1e-3 * Size(shared.Virial));
    }

    // A jump in the energy breaks the first check, and one in the force the second. The third atom passes every cutoff.
    [Theory]
    [InlineData(false, 0.3)]
    [InlineData(true, 0.8)]
    public void Energy_and_force_are_continuous_from_close_contact_to_beyond_every_cutoff(
        bool withCarbonyl,
        double nearest
    )
    {
        const double H = 0.002;
        QdfMolecule At(double x) =>
            withCarbonyl
                ? Small.Molecule("HCO", (1, x, 0, 0), (6, 0, 0, 0), (8, -0.5, 1.1, 0))
                : Small.Molecule("H2", (1, x, 0, 0), (1, 0, 0, 0));
        SurfacePoint[] path = Model.At([.. Enumerable.Range(0, 3400).Select(n => At(nearest + (n * H)))]);
        double[] f = [.. path.Select(point => point.Forces[0].X)];
        double size = f.Max(Math.Abs);

        foreach (int n in Enumerable.Range(1, path.Length - 2))
        {
            Assert.Equal(-H * (f[n] + f[n + 1]) / 2, path[n + 1].Energy - path[n].Energy, 1e-5 * Math.Max(size, 1));
            Assert.Equal((f[n - 1] + f[n + 1]) / 2, f[n], 5e-4 * size);
        }

        Assert.Equal(0, f[^1]);
    }

    private static QdfModel WithForces(QdfModel model) =>
        new(model.Configuration, model.Elements, [model.Targets[0] with { HasForces = true }], model.Weights);

    private static QdfMolecule Mapped(QdfMolecule structure, Func<QdfPoint, QdfPoint> map) =>
        structure.Moved(map) with
        {
            Cell = structure.Cell?.Map(map),
        };

    private static double Size(QdfPoint[] vectors)
    {
        double size = vectors.Max(vector => vector.DistanceTo(default));
        Assert.InRange(size, 0.01, 1e4);
        return size;
    }

    public sealed class Near() : DerivativeTests(QdfPreset.Polar, 0)
    {
        [Fact]
        public void A_lone_atom_feels_no_force_and_a_far_molecule_changes_nothing()
        {
            QdfMolecule atom = Small.Molecule("atom", (8, 30, 0, 0));
            SurfacePoint[] points =
            [
                Model.At(atom)[0],
                .. Model.At(Small.Thiol, atom with { Atoms = [.. Small.Thiol.Atoms, .. atom.Atoms] }),
            ];

            Assert.Equal([default], points[0].Forces);
            Assert.Equal(points[0].Energy + points[1].Energy, points[2].Energy, 1e-4);
        }

        [Theory]
        [InlineData(QdfPreset.Pair)]
        [InlineData(QdfPreset.Gcn)]
        public void Other_models_refuse_cells_and_forces(QdfPreset other)
        {
            QdfModel model = Small.RandomModel(Small.Settings(other), true);
            Assert.Equal("PeriodicCell", Assert.Throws<QdfException>(() => model.Predict(Crystal)).ErrorId);
            Assert.Equal("ModelHasNoForces", Assert.Throws<QdfException>(model.RequireForces).ErrorId);
        }
    }

    public sealed class General() : DerivativeTests(QdfPreset.General, 6.5);

    public sealed class Far() : DerivativeTests(QdfPreset.Polar, 6.5)
    {
        // By symmetry each atom has half of the charge, whatever the weights.
        [Fact]
        public void Two_ions_beyond_the_edges_repel_about_as_Coulomb_says()
        {
            QdfModel random = Small.RandomModel(Small.Settings(QdfPreset.Polar) with { FarCutoff = 20 }, true);
            QdfTarget energy = random.Targets[0] with { HasForces = true, Unit = "eV" };
            QdfMolecule pair = Small.Molecule("ions", (1, 7, 0, 0), (1, 0, 0, 0));
            SurfacePoint[] points = new QdfModel(random.Configuration, random.Elements, [energy], random.Weights).At(
                pair with
                {
                    Charge = 2,
                },
                pair
            );

            Assert.InRange(points[0].Forces[0].X / (14.4 / 49), 0.75, 1);
            Assert.InRange(points[1].Forces[0].X, -1e-3, -1e-9);
        }
    }
}
