using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Families.Grid;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Models;

public sealed class DenseFormTests
{
    // The second atom of the last molecule sits exactly on a grid point of the first.
    private static readonly QdfMolecule[] Molecules =
    [
        Small.Sample[0],
        Small.Thiol,
        Small.Sample[1],
        Small.Molecule("hit", (1, 0, 0, 0), (9, 0.25, 0.25, 0.25)),
    ];

    [Theory]
    [InlineData(QdfPreset.Paper, "6-31G", true, KernelPath.Auto)]
    [InlineData(QdfPreset.Paper, "3-21G", false, KernelPath.Tensor)]
    [InlineData(QdfPreset.Reference, "6-31G", true, KernelPath.Tensor)]
    [InlineData(QdfPreset.Reference, "6-311G", false, KernelPath.Auto)]
    public void Fast_and_dense_forms_agree_in_values_and_gradients(
        QdfPreset preset,
        string basisSet,
        bool sum,
        KernelPath path
    )
    {
        using var compute = Compute.For("cpu", 2, path);
        using var scope = compute.Enter();
        QdfModel model = Small.RandomModel(Small.Settings(preset) with { BasisSet = basisSet, HkKnots = 0 }, sum, sum);
        using var weights = new WeightTensors(model.Weights, CPU, learned: true);
        var fast = (FieldNetwork)model.Architecture().Build(compute.Kernels, weights);
        var batch = new Batch([.. Molecules.Select(fast.Field)]);
        var dense = new DenseQdf(model, ScalarType.Float64);
        DenseMolecule[] prepared = [.. Molecules.Select(dense.Prepare)];

        foreach (
            (Tensor expected, Tensor actual) in new[]
            {
                (dense.Energy(prepared), fast.Forward(batch).Values),
                (dense.PotentialLoss(prepared), fast.PotentialLoss(batch)),
            }
        )
        {
            Small.AssertClose(expected, actual, 1e-5, "The value");
            string[] names = [.. model.Weights.Keys];
            IList<Tensor> wanted = autograd.grad(
                [expected.square().sum()],
                [.. names.Select(name => dense.Weights[name])],
                allow_unused: true
            );
            IList<Tensor> found = autograd.grad(
                [actual.square().sum()],
                [.. names.Select(name => weights[name])],
                allow_unused: true
            );
            Assert.Equal(wanted.Select(gradient => gradient.IsInvalid), found.Select(gradient => gradient.IsInvalid));
            foreach (int n in Enumerable.Range(0, names.Length).Where(n => !wanted[n].IsInvalid))
            {
                Small.AssertClose(wanted[n], found[n], 5e-4, $"The gradient of {names[n]}");
            }
        }
    }

    [Fact]
    public void Training_takes_the_same_steps_as_the_dense_form_with_the_Adam_of_TorchSharp()
    {
        TrainingData data = Small.Data(Small.Sample[..4], Small.Sample[..4]);
        using var trainer = new Trainer(
            data,
            Small.Settings(QdfPreset.Reference) with
            {
                HkKnots = 0,
                Epochs = 4,
                LearningRate = 1e-3,
                DecayEpochs = 2,
                Pooling = Pooling.Sum,
            }
        );
        using var scope = NewDisposeScope();
        var dense = new DenseQdf(trainer.BestModel(measure: false, default), ScalarType.Float64);
        DenseMolecule[] batch = [.. data.Train.Select(example => dense.Prepare(example.Molecule))];
        using var adam = optim.Adam(dense.Weights.Values, 1e-3);
        foreach (double rate in new[] { 1e-3, 1e-3, 5e-4, 5e-4 })
        {
            adam.ParamGroups.Single().LearningRate = rate;
            dense.Train(adam, batch, tensor(data.Train.Select(example => example.Labels[0]).ToArray()).unsqueeze(1));
        }

        trainer.Finish();
        TrainerState state = trainer.Save();
        foreach ((string name, Tensor expected) in dense.Weights)
        {
            Small.AssertClose(
                expected,
                state.Tensors[$"weights/{name}"].Values.ToTensor(CPU, expected.shape),
                2e-4,
                name
            );
        }
    }

    [Fact]
    public void Knots_change_the_potential_loss_by_less_than_a_thousandth()
    {
        using var compute = Compute.For("cpu", 1);
        using var scope = compute.Enter();
        QdfModel model = Small.RandomModel(Small.Settings(QdfPreset.Reference), true);
        using var weights = new WeightTensors(model.Weights, CPU, learned: true);
        var fast = (FieldNetwork)model.Architecture().Build(compute.Kernels, weights);
        var dense = new DenseQdf(model, ScalarType.Float64);
        Tensor exact = dense.PotentialLoss([.. Molecules.Select(dense.Prepare)]),
            interpolated = fast.PotentialLoss(new Batch([.. Molecules.Select(fast.Field)]));

        Assert.Equal(256, model.Configuration.HkKnots);
        Small.AssertClose(exact, interpolated, 1e-3, "The loss");
        Small.AssertClose(
            autograd.grad([exact], [dense.Weights["zeta.weight"]])[0],
            autograd.grad([interpolated], [weights["zeta.weight"]])[0],
            0.05,
            "The gradient of zeta"
        );
    }

    [Theory]
    [InlineData(QdfPreset.Paper)]
    [InlineData(QdfPreset.Reference)]
    public void Orbitals_on_the_grid_are_those_of_the_dense_form(QdfPreset preset)
    {
        QdfModel model = Small.RandomModel(Small.Settings(preset), true);
        using var predictor = new Predictor(model, "cpu", 1);
        using var scope = NewDisposeScope();
        var dense = new DenseQdf(model, ScalarType.Float64);
        Tensor expected = dense.Orbitals([dense.Prepare(Small.Thiol)]);

        FieldValues values = predictor.Evaluate(Small.Thiol, model.Points(Small.Thiol), orbitals: true, default);

        Small.AssertClose(expected, values.Orbitals!.ToTensor(CPU, expected.shape), 1e-5, "Psi");
    }

    [Theory]
    [InlineData(0.75, 0.3, 56)]
    [InlineData(1, 1, 6)]
    [InlineData(0.6, 0.3, 32)]
    public void The_sphere_keeps_its_surface_and_drops_its_centre(double radius, double interval, int points) =>
        Assert.Equal(points, AtomGrid.Sphere(radius, interval).Length);

    [Theory]
    [InlineData("6-31G", "He", 4, "He1s3")]
    [InlineData("6-31G", "C", 14, "C2p3")]
    [InlineData("3-21G", "O", 9, "O2p2")]
    [InlineData("6-31G", "S", 26, "S3p3")]
    [InlineData("6-311G", "Br", 45, "Br3d4")]
    public void The_basis_has_every_occupied_shell(string basisSet, string element, int count, string last)
    {
        IReadOnlyList<string> names = SplitValenceBasis
            .For(Presets.Load(QdfPreset.Paper) with { BasisSet = basisSet }, [element])
            .Names;
        Assert.Equal((count, last), (names.Count, names[^1]));
    }
}
