using System.Numerics;
using System.Text;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Families;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runs;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Tests.Models;
using Qdf.Learning.Tests.Runs;
using Qdf.Learning.Training;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Densities;

public sealed class DensityTests : IDisposable
{
    private const double Bohr = 0.529177210903;

    private static readonly QdfMolecule[] Waters = [.. Enumerable.Range(0, 10).Select(n => Water(n))];

    private readonly Compute _compute = Compute.For("cpu", 1);

    public void Dispose() => _compute.Dispose();

    [Fact]
    public void Training_beats_spherical_atoms_and_learns_an_energy_on_the_same_trunk()
    {
        QdfModel model = Tiny.Train(Request(null, ("Target", new[] { "Energy", "density" }), ("Epochs", 60)), Waters);
        (QdfMetric energy, QdfMetric density) = (model.Metrics[0], model.Metrics[1]);

        Assert.Equal((QdfPreset.Polar, "Density", true), (model.Preset, density.Target, model.Targets[1].IsDensity));
        Assert.InRange(density.TestMae!.Value, 0.1, density.TestBaselineMae!.Value / 3);
        Assert.InRange(energy.ValidationMae, 0, energy.ValidationBaselineMae!.Value / 2);

        QdfModel stored = ModelFile.Read(new MemoryStream(Tiny.Bytes(model)), "m.safetensors");
        QdfPoint[] points = [new(0.5, 0.1, 0.2), new(0, 0, 0.6)];
        Assert.Equal(
            points.Select(p => new SlaterCube(0.94).At(p.X, p.Y, p.Z)),
            Density(stored, Waters[4]).At(points, _compute, default),
            (a, b) => Math.Abs((a / b) - 1) < 0.12
        );
    }

    [Fact]
    public void A_valence_density_holds_the_valence_electrons_and_cannot_be_mixed_with_others()
    {
        QdfMolecule[] valence = [.. Enumerable.Range(0, 4).Select(n => Water(n, core: false))];
        QdfModel model = Tiny.Train(Request(null, ("Target", "Density")), valence);

        Assert.Equal(8, Integrate(Density(model, Waters[0]), (_, rho) => rho), 0.01);
        Assert.Contains(
            "O has",
            Tiny.AssertFails("MixedDensities", () =>
                Tiny.Train(Request(null, ("Target", "Density")), [.. valence, Waters[5]])
            )
        );
        Tiny.AssertFails("ConflictingSettings", () =>
            Tiny.Train(Request(null, ("Target", "Density"), ("Preset", "Pair")), valence)
        );
    }

    [Fact]
    public void A_number_called_density_is_still_a_number()
    {
        QdfModel model = Tiny.Train(
            Request(null, ("Target", "Density")),
            Waters.Select((water, n) => water.WithLabel("density", n, "g/mL"))
        );
        Assert.Equal((QdfPreset.Pair, false), (model.Preset, model.Targets.Single().IsDensity));
    }

    [Fact]
    public void Training_resumes_exactly_and_stays_on_its_device()
    {
        var data = new TrainingData(
            [TrainingData.Density],
            [.. Waters[..6].Select(Labelled)],
            [Labelled(Waters[7])],
            []
        );
        QdfSettings settings = Small.Settings(QdfPreset.Polar) with { Threads = 2 };
        using var first = new Trainer(data, settings);
        first.RunEpoch(() => { }, default);
        using var second = new Trainer(data, settings);
        second.Restore(first.Save());
        Tiny.AssertSame(Small.Train(data, settings), second.Finish());

        using var meta = new Compute(META, 1);
        using var learner = new Learner(
            new StartingPoint(data, settings, null, false, _compute, default),
            data.Train,
            meta
        );
        learner.Step(0);
        Assert.Equal(1, learner.StepCounts["density.pair_d.weight"]);
        Assert.NotEqual(
            DataFingerprint.Of(data, null),
            DataFingerprint.Of(data with { Validation = [Labelled(Water(7, core: false))] }, null)
        );

        static LabelledMolecule Labelled(QdfMolecule molecule) => new(molecule, [10]);
    }

    [Fact]
    public void Any_weights_give_a_density_that_turns_with_the_molecule_and_holds_its_electrons()
    {
        QdfModel model = RandomModel();
        QdfMolecule ion = Small.Thiol with { Charge = 1 };
        static QdfPoint Turn(QdfPoint p) => new((0.6 * p.Y) + (0.8 * p.Z) + 100, p.X, (0.8 * p.Y) - (0.6 * p.Z));
        var random = new Random(0);
        QdfPoint[] points = [.. Enumerable.Range(0, 5000).Select(_ => random.NextNormalPoint())];
        AnalyticDensity density = Density(model, ion);
        double[] values = density.At(points, _compute, default);

        Assert.InRange(values.Min(), 0, 1e-3);
        Assert.Equal(values, Density(model, ion.Moved(Turn)).At([.. points.Select(Turn)], _compute, default), Close);
        Assert.Equal(
            25,
            density.Lobes.Sum(lobe =>
                ((lobe.A * lobe.A) + (lobe.Trace / 2)) * Math.Pow(Math.PI, 1.5) / Math.Pow(lobe.K * Bohr, 3)
            ),
            1e-3
        );

        // Carbon's density at its nucleus is about 120 electrons per Bohr³.
        Assert.InRange(density.At([ion.Atoms[0].Position], _compute, default)[0], 50, 200);
        using var plain = Compute.For("cpu", 1, KernelPath.Tensor);
        using var predictor = new Predictor(model, Compute.For("cpu", 1, KernelPath.Tensor));
        Assert.Equal(values, predictor.Density(ion).At(points, plain, default), Close);

        static bool Close(double a, double b) => Math.Abs(a - b) < 1e-6 + (2e-3 * a);
    }

    [Fact]
    public void The_dipole_and_the_potential_are_integrals_of_the_density()
    {
        var lobe = new Lobe(
            new(0.2f, 0, -0.1f),
            1.7f,
            0.3f,
            new(0.2f, -0.3f, 0.1f),
            new(0.1f, 0.4f, 0.2f),
            new(0.2f, 0, -0.1f)
        );
        var density = new AnalyticDensity(Small.Molecule("H", (1, 0.1, 0, 0)), [1], [lobe]);
        QdfPoint nucleus = density.Origin;

        Assert.Equal(-4.8032 * Integrate(density, (r, rho) => rho * (r - nucleus).Y), density.Dipole.Y, 1e-3);
        Assert.Equal(-4.8032 * Integrate(density, (r, rho) => rho * (r - nucleus).X), density.Dipole.X, 1e-3);

        // The first point is inside the lobe, where a box sums 1/r poorly.
        foreach (QdfPoint point in new QdfPoint[] { new(0.6, -0.4, 0.3), new(1.5, 1, 0.3), new(-2, 3, 1) })
        {
            double expected =
                (Bohr / point.DistanceTo(nucleus)) - Integrate(density, (r, rho) => rho * Bohr / r.DistanceTo(point));
            Assert.Equal(expected, density.Potential([point], _compute.Team, default)[0], point.X == 0.6 ? 0.01 : 1e-3);
        }
    }

    [Fact]
    public void The_errors_of_a_shifted_Gaussian_are_their_overlap_and_the_shift()
    {
        QdfModel model = RandomModel();
        using var scope = _compute.Enter();
        using var weights = new WeightTensors(model.Weights, _compute.Device);
        Network network = model
            .Configuration.Architecture(model.Elements, model.Targets)
            .Build(_compute.KernelsFor(true), weights);
        var batch = new Batch([network.Field(Small.Molecule("H", (1, 0, 0, 0)))]);
        Tensor lobe = tensor(new[] { 0.2f, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0 }).view(1, Lobe.Width);
        float[] axis = [.. Enumerable.Range(-20, 41).Select(n => 0.2f * n)];
        DensityPoint[] known =
        [
            .. from x in axis
            from y in axis
            from z in axis
            select new DensityPoint(x, y, z, 1, MathF.Exp(-(x * x) - (y * y) - (z * z))),
        ];

        (Tensor share, Tensor moment) = new LobeDensity(lobe, [0, 1], batch, network.Kernels).Errors(_ => known);

        // 2 erf(0.1)
        Assert.Equal(0.2249, share.ToFloats()[0], 0.002);
        Assert.Equal([0.2f, 0, 0], moment.ToFloats(), (a, b) => Math.Abs(a - b) < 1e-4);
    }

    [Fact]
    public void Hirshfeld_charges_count_what_moved_between_distant_atoms()
    {
        AnalyticDensity free = AnalyticDensity.OfFreeAtoms(Small.Molecule("HF", (1, 0, 0, 0), (9, 6, 0, 0)), [1, 9]);
        static Lobe Times(Lobe lobe, double share) =>
            lobe with
            {
                A = (float)Math.Sqrt(share) * lobe.A,
                Diagonal = (float)Math.Sqrt(share) * lobe.Diagonal,
            };
        AnalyticDensity polar = free with
        {
            Lobes = [.. free.Lobes.Select(lobe => Times(lobe, lobe.Centre == Vector3.Zero ? 0.7 : 9.3 / 9))],
        };

        Assert.Equal([0.3, -0.3], polar.Charges(_compute, default), (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal(-0.3 * 6 * 4.8032, polar.Dipole.X, 0.01);
    }

    private static QdfMolecule Water(int n, bool core = true)
    {
        var cube = new SlaterCube(0.9 + (0.01 * n)) { HasCore = core, Count = 25 };
        using var stream = new MemoryStream(Encoding.ASCII.GetBytes(cube.ToString()));
        return FileWalker
            .Read($"w{n}.cube", stream, new ReadContext(new ReadOptions(), new RecordingReporter(), default))
            .Single()
            .WithLabel("Energy", 0.1 * n, "eV");
    }

    private static RunRequest Request(string? path, params (string Name, object? Value)[] settings) =>
        Tiny.Only(
            path,
            [("Dimension", 16), ("Epochs", 2), ("BatchSize", 2), ("Threads", 1), ("Device", "cpu"), .. settings]
        );

    private static QdfModel RandomModel()
    {
        QdfSettings settings = Small.Settings(QdfPreset.Polar);
        var target = new QdfTarget("Density", null, true) { IsDensity = true, ElementTerms = [1, 6, 16] };
        var random = new Random(1);
        return new QdfModel(
            settings,
            ["H", "C", "S"],
            [target],
            settings
                .Architecture(["H", "C", "S"], [target])
                .Specs.ToDictionary(
                    spec => spec.Name,
                    spec =>
                        (
                            spec with
                            {
                                Initial = (draw, n) => spec.Initial(draw, n) + (0.3 * (draw.NextDouble() - 0.5)),
                            }
                        ).Draw(random)
                )
        );
    }

    private static AnalyticDensity Density(QdfModel model, QdfMolecule molecule)
    {
        using var predictor = new Predictor(model, "cpu", 1);
        return predictor.Density(molecule);
    }

    // On a plain box, which is too coarse for a core.
    private double Integrate(AnalyticDensity density, Func<QdfPoint, double, double> integrand)
    {
        double[] axis = [.. Enumerable.Range(-40, 80).Select(n => 0.1 * (n + 0.5))];
        QdfPoint[] points = [.. from x in axis from y in axis from z in axis select new QdfPoint(x, y, z)];
        return points.Zip(density.At(points, _compute, default), integrand).Sum() * Math.Pow(0.1 / Bohr, 3);
    }
}
