using System.Collections.Immutable;
using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Families.General;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Tests.Models;
using Qdf.Learning.Tests.Runs;
using TorchSharp;

namespace Qdf.Learning.Tests.Forces;

/// <summary>What the preset General adds to Polar.</summary>
public sealed class GeneralTests
{
    private static readonly QdfSettings Settings = Small.Settings(QdfPreset.General);
    private static readonly Lazy<QdfModel> Water = new(() => Train(Waters(100), ("Epochs", 40), ("ChargeWeight", 40)));

    // The addition theorem: Y(u)·Y(v) is Legendre's polynomial of u·v.
    [Fact]
    public void The_d_and_f_functions_are_spherical_harmonics()
    {
        using var scope = torch.NewDisposeScope();
        torch.Tensor u = torch.randn([20, 3], generator: new torch.Generator(0));
        u /= u.norm(1, keepdim: true);
        torch.Tensor cosines = u.mm(u.t());
        torch.Tensor[] legendre = [(1.5 * cosines.square()) - 0.5, (2.5 * cosines.pow(3)) - (1.5 * cosines)];

        Assert.Equal(legendre.Length, Harmonics.All.Length);
        foreach ((Harmonics harmonics, torch.Tensor expected) in Harmonics.All.Zip(legendre))
        {
            torch.Tensor y = harmonics.Of(u, new TensorKernels());
            Assert.InRange((y.mm(y.t()) - expected).abs().max().ToDouble(), 0, 1e-5);
        }
    }

    // The energies are those of s-dftd3 for ωB97M, without the three-body term.
    [Fact]
    public void Without_weights_the_energy_is_D3()
    {
        QdfMolecule heavy = Small.Molecule(
            "heavy",
            (53, 0, 0, 0),
            (35, 2.7, 0, 0),
            (14, 0, 4.2, 0),
            (5, 0, 4.2, 2),
            (9, 1.45, 4.2, 2.2)
        );
        QdfModel model = Small.WithoutWeights(Settings, ["H", "B", "C", "F", "Si", "S", "Br", "I"], hasForces: false);

        double[][] energies = model.Predict(Small.Thiol, heavy);

        Assert.Equal(1, energies[0][0] / -0.130718, 0.002);
        Assert.Equal(1, energies[1][0] / -0.133878, 0.002);
    }

    // By symmetry each atom has half of the charge.
    [Theory]
    [InlineData(6, 14.3996 / 6)]
    [InlineData(9, 14.3996 / 9)]
    [InlineData(15.1, 14.3996 / 13)]
    [InlineData(100, 14.3996 / 13)]
    public void Two_ions_repel_as_Coulomb_says_until_the_distance_levels_off(double distance, double expected)
    {
        QdfMolecule pair = Small.Molecule("ions", (1, distance, 0, 0), (1, 0, 0, 0)) with { Charge = 2 };
        Assert.Equal(expected, Small.WithoutWeights(Settings, ["H"], hasForces: true).At(pair)[0].Energy, 0.002);
    }

    [Fact]
    public void Large_weights_in_a_cage_give_no_absurd_energy()
    {
        QdfMolecule cage = Small.Molecule(
            "cage",
            [.. Enumerable.Range(0, 27).Select(n => (6, 1.1 * (n % 3), 1.1 * (n / 3 % 3), 1.1 * (n / 9)))]
        );
        double EnergyOfAnAtom(QdfPreset preset)
        {
            QdfModel model = Small.RandomModel(Small.Settings(preset) with { Rounds = 4 }, true);
            foreach (
                WeightArray weight in model
                    .Weights.Where(entry => entry.Key.Contains("W_send", StringComparison.Ordinal))
                    .Select(entry => entry.Value)
            )
            {
                Array.ConvertAll(weight.Values, value => 3 * value).CopyTo(weight.Values, 0);
            }

            return Math.Abs(model.Predict(cage)[0][0]) / cage.AtomCount;
        }

        Assert.False(EnergyOfAnAtom(QdfPreset.Polar) < 1e6);
        Assert.InRange(EnergyOfAnAtom(QdfPreset.General), 0, 1000);
    }

    [Fact]
    public void Charges_are_learned_and_stored_and_sum_to_the_total()
    {
        using var folder = new TempFolder();
        ModelFile.Write(Water.Value, folder["model.safetensors"]);
        QdfModel model = ModelFile.Read(folder["model.safetensors"]);
        QdfMolecule unseen = Waters(1, seed: 1)[0];

        Assert.Equal(ChargeLabel.Of(unseen)!.Value, Charges(model, unseen)!.Value, (a, b) => Math.Abs(a - b) < 0.02);
        Assert.InRange(model.Metrics[0].TestChargeMae!.Value, 1e-5, 0.01);
        Assert.Equal(-2, Charges(model, unseen with { Charge = -2 })!.Value.Sum(), 1e-5);
    }

    [Fact]
    public void Distant_neutral_molecules_add_up()
    {
        QdfMolecule[] parts = [Waters(1, seed: 1)[0], Waters(1, seed: 2)[0].Moved(x => x + new QdfPoint(30, 0, 0))];
        SurfacePoint[] points = Water.Value.At([.. parts, new("both", [.. parts[0].Atoms, .. parts[1].Atoms])]);
        Assert.Equal(points[0].Energy + points[1].Energy, points[2].Energy, 1e-3);
    }

    [Fact]
    public void A_model_gives_no_charges_that_it_has_not_learned()
    {
        Assert.Null(Charges(Train(Morse.Waters(12), ("Epochs", 1)), Morse.Waters(1)[0]));
        Assert.Null(Charges(Train(Waters(12), ("Epochs", 1), ("ChargeWeight", 0)), Morse.Waters(1)[0]));
    }

    [Fact]
    public void Charges_that_miss_the_total_cost_only_their_molecule()
    {
        var reporter = new RecordingReporter();
        QdfMolecule[] waters = Waters(12);
        waters[3] = waters[3] with { Charge = 1 };

        QdfMetric metric = Tiny.Train(Morse.Request(("Preset", "General"), ("Epochs", 1)), waters, reporter).Metrics[0];

        Assert.Equal(11, metric.TrainCount + metric.ValidationCount + metric.TestCount);
        Assert.Equal(LearningErrors.InvalidCharges, Assert.Single(reporter.Failures).ErrorId);
        Assert.Contains("'w003'", reporter.Failures[0].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Neighbours_of_one_formula_and_charge_are_compared_whatever_their_bonds()
    {
        QdfMolecule water = Morse.Waters(1)[0];
        QdfMolecule apart = water with { Atoms = [.. water.Moved(x => 3 * x).Atoms.Reverse()] };
        Assert.Equal(
            [
                [0, 1],
                [2],
                [3],
                [4],
            ],
            ModelFamilies.Of(Settings).Comparable([water, apart, water with { Charge = 1 }, Small.Thiol, water])
        );
    }

    private static QdfModel Train(QdfMolecule[] molecules, params (string, object?)[] settings) =>
        Tiny.Train(Morse.Request([("Preset", "General"), .. settings]), molecules);

    // A hydrogen's charge falls as its bond grows.
    private static QdfMolecule[] Waters(int count, int seed = 0) => Array.ConvertAll(Morse.Waters(count, seed), water =>
        {
            double[] q =
            [
                .. water.Atoms[1..].Select(h => 0.9 - (0.5 * h.Position.DistanceTo(water.Atoms[0].Position))),
            ];
            return water with
            {
                AtomProperties = new Dictionary<string, ImmutableArray<double>> { ["charges"] = [-q.Sum(), .. q] },
            };
        });

    private static ImmutableArray<double>? Charges(QdfModel model, QdfMolecule molecule)
    {
        using var predictor = new Predictor(model, "cpu", 1);
        return predictor.Predict([molecule], default, Output.Charges)[0].Charges;
    }
}
