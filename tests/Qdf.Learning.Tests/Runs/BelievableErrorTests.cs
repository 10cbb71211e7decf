using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Families.Pair;
using Qdf.Learning.Models;
using Qdf.Learning.Runs;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Tests.Models;
using Qdf.Learning.Training;

namespace Qdf.Learning.Tests.Runs;

/// <summary>
/// Leaks, wild labels, lone atoms and fine-tuning on little: what used to make an error or a model wrong in silence.
/// </summary>
public sealed class BelievableErrorTests
{
    private const string Energy = "AtomizationEnergy";

    private static readonly QdfSettings Settings = Small.Settings(QdfPreset.Pair) with
    {
        Target = [Energy],
        BatchSize = 16,
        Epochs = 20,
    };
    private static readonly QdfMolecule[] Unseen = Small.Sample[^200..];

    private readonly RecordingReporter _reporter = new();

    [Fact]
    public void Conformers_in_training_and_test_get_a_warning_and_grouping_parts_them()
    {
        QdfMolecule[] conformers = Conformers(50, 8);
        TrainingData leaky = TrainingDataBuilder.Build(conformers, Settings, _reporter);
        string warning = Assert.Single(_reporter.Warnings);
        TrainingData grouped = TrainingDataBuilder.Build(
            conformers,
            Settings with
            {
                GroupBy = MoleculeGrouping.Molecule,
            },
            _reporter
        );

        Assert.StartsWith(
            $"{leaky.Test.Count(item => Origins(leaky.Train).Contains(Origin(item)))} of the 40 test",
            warning,
            StringComparison.Ordinal
        );
        Assert.Contains("-GroupBy Molecule", warning, StringComparison.Ordinal);
        Assert.Single(_reporter.Warnings);
        Assert.Equal(
            [40, 5, 5],
            new[] { grouped.Train, grouped.Validation, grouped.Test }.Select(part => Origins(part).Count)
        );
    }

    [Fact]
    public void Data_that_is_all_one_molecule_gets_no_warning_and_cannot_be_grouped()
    {
        TrainingDataBuilder.Build(Conformers(1, 30), Settings, _reporter);
        QdfSettings grouped = Settings with { GroupBy = MoleculeGrouping.Molecule };

        Assert.Empty(_reporter.Warnings);
        Assert.Equal(
            "InvalidSize",
            Assert.Throws<QdfException>(() => TrainingDataBuilder.Build(Conformers(1, 30), grouped, _reporter)).ErrorId
        );
    }

    [Fact]
    public void A_validation_part_that_is_set_aside_keeps_groups_whole()
    {
        QdfMolecule[] marked = [.. Conformers(20, 4).Select(molecule => molecule with { Split = DataSplit.Train })];
        TrainingData data = TrainingDataBuilder.Build(
            marked,
            Settings with
            {
                GroupBy = MoleculeGrouping.Molecule,
            },
            _reporter
        );

        Assert.Equal(8, data.Validation.Count);
        Assert.Empty(Origins(data.Train).Intersect(Origins(data.Validation)));
    }

    [Fact]
    public void Folds_validate_on_every_group_once_and_leave_the_test_part()
    {
        QdfSettings settings = Settings with { GroupBy = MoleculeGrouping.Molecule, Folds = 3 };
        TrainingData[] folds =
        [
            .. Enumerable
                .Range(1, 3)
                .Select(n => TrainingDataBuilder.Build(Conformers(40, 2), settings with { Fold = n }, _reporter)),
        ];

        Assert.All(folds, fold => Assert.Equal(Origins(folds[0].Test), Origins(fold.Test)));
        Assert.All(folds, fold =>
            Assert.Equal((48, 24, 8), (fold.Train.Count, fold.Validation.Count, fold.Test.Count))
        );
        Assert.Equal(36, folds.SelectMany(fold => Origins(fold.Validation)).Distinct().Count());
    }

    [Theory]
    [InlineData(-9999)]
    [InlineData(0)]
    public void One_wild_label_is_named_and_costs_little(double wild)
    {
        QdfMolecule[] clean =
        [
            .. Small
                .Sample[..391]
                .Select((molecule, m) => m < 350 ? molecule with { Split = DataSplit.Train } : molecule),
        ];
        int spoiled = Array.FindIndex(clean, molecule => molecule.AtomCount > 12);
        double before = Mae(Train(clean));
        Assert.DoesNotContain(_reporter.Warnings, warning => warning.Contains("suspect", StringComparison.Ordinal));

        clean[spoiled] = Labelled(clean[spoiled], wild);
        Assert.InRange(Mae(Train(clean)), 0, 1.2 * before);
        Assert.StartsWith(
            $"'{clean[spoiled].Id}'",
            Assert.Single(_reporter.Warnings, warning => warning.Contains("suspect", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void Crystals_of_many_sizes_are_neither_twins_nor_wild()
    {
        // Each atom is 0.3 or less from the mean, which in the one large cell adds up to 12.
        QdfMolecule Chain(int n, int atoms, double each) =>
            Labelled(
                Small.Molecule($"c{n}", [.. Enumerable.Range(0, atoms).Select(i => (29, 2.5 * i, 0.0, 0.0))]),
                atoms * each
            ) with
            {
                Cell = QdfCell.From([2.5 * atoms, 0, 0, 0, 9, 0, 0, 0, 9], [true, true, true]),
                Split = n < 4 ? DataSplit.Test : DataSplit.Train,
            };
        QdfMolecule[] chains =
        [
            .. Enumerable.Range(0, 60).Select(n => Chain(n, 2 + (n % 2), -3 + (0.1 * (n % 5 - 2)))),
            Chain(60, 40, -2.7),
        ];

        Tiny.Train(Tiny.Only(null, ("Dimension", 8), ("Epochs", 1)), chains, _reporter);
        Assert.Empty(_reporter.Warnings);
    }

    [Fact]
    public void The_baseline_is_the_error_of_element_terms_alone()
    {
        // Water alone: the terms give its mean label of 2.
        QdfMolecule Water(int label, DataSplit split) =>
            Labelled(Small.Molecule($"w{label}", (8, 0, 0, 0), (1, 0.96, 0, 0), (1, -0.24, 0.93, 0)), label) with
            {
                Split = split,
            };
        QdfModel model = Train([
            Water(1, DataSplit.Train),
            Water(3, DataSplit.Train),
            Water(7, DataSplit.Validation),
            Water(-4, DataSplit.Test),
        ]);

        Assert.Equal(5, model.Metrics[0].ValidationBaselineMae!.Value, 1e-9);
        Assert.Equal(6, model.Metrics[0].TestBaselineMae!.Value, 1e-9);
        Assert.Equal(1, model.History[^1].TrainingMae[0], 1e-3);
    }

    [Fact]
    public void Lone_atoms_stay_in_training_except_in_a_run_of_release_1()
    {
        QdfMolecule[] molecules =
        [
            .. Small.Sample[..18],
            Labelled(Small.Molecule("H", (1, 0, 0, 0)), 0),
            Labelled(Small.Molecule("O", (8, 0, 0, 0)), 0),
        ];
        int Held(int rules) =>
            Enumerable
                .Range(0, 12)
                .Select(seed =>
                    TrainingDataBuilder.Build(molecules, Settings with { Seed = seed }, _reporter, rules: rules)
                )
                .Sum(data => data.Validation.Concat(data.Test).Count(item => item.Molecule.AtomCount == 1));

        Assert.Equal(0, Held(TrainingRules.CurrentVersion));
        Assert.InRange(Held(1), 1, 24);
    }

    [Fact]
    public void Fine_tuning_on_a_few_molecules_keeps_the_model_and_still_learns_an_offset()
    {
        QdfModel initial = Train(Small.Sample[..400]);
        QdfModel same = Train(Small.Sample[400..430], initial);
        QdfMolecule Offset(QdfMolecule molecule) =>
            Labelled(molecule, molecule.Properties[Energy] + (3 * molecule.AtomCount));
        QdfModel shifted = Train([.. Small.Sample[400..460].Select(Offset)], initial);

        Assert.InRange(Mae(same), 0, 1.1 * Mae(initial));
        Assert.Equal(0, same.InitialEpoch!.Epoch);
        Assert.InRange(same.Metrics[0].ValidationMae, 0, same.InitialEpoch.ValidationMae + 1e-5);
        Assert.InRange(same.Configuration.LearningRate, 0, Presets.Load(QdfPreset.Pair).LearningRate / 2);
        Assert.InRange(Mae(shifted, [.. Unseen.Select(Offset)]), 0, 1.3 * Mae(initial));
    }

    [Fact]
    public void Fine_tuning_that_only_harms_returns_epoch_0()
    {
        QdfModel initial = Train(Small.Sample[..200]);
        QdfModel tuned = Train(
            Small.Sample[400..460],
            initial,
            SettingCatalog.Value("LearningRate", 1),
            SettingCatalog.Value("Epochs", 2)
        );

        Assert.Equal((0, 1.0), (tuned.BestEpoch, tuned.Configuration.LearningRate));
        Assert.Equal(Mae(initial), Mae(tuned), 1e-4);
        Assert.Contains(_reporter.Warnings, warning => warning.Contains("epoch 0", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("gap_energy", Energy, true)]
    [InlineData("gap", "Homo", false)]
    [InlineData("homo", "Homo", false)]
    public void A_name_does_not_overrule_labels_that_plainly_grow(string name, string label, bool grows)
    {
        using var trainer = new Trainer(Small.Data(100, label) with { Targets = [(name, "eV")] }, Settings);
        Assert.Equal(grows, trainer.BestModel(measure: false, default).Targets[0].GrowsWithSize);
    }

    [Fact]
    public void Whitening_sees_an_element_that_one_molecule_in_thousands_has()
    {
        using var compute = Compute.For("cpu", 1);
        QdfMolecule[] molecules = [Small.Sample[0], Small.Thiol, .. Small.Sample, .. Small.Sample];
        var start = new StartingPoint(
            Small.Data(molecules.Select(m => Labelled(m, m.AtomCount)).ToArray(), Unseen),
            Settings,
            null,
            false,
            compute,
            default
        );

        // Sulfur's functions come last.
        Assert.All(start.Whitening![BasisWhitening.Mean].Values[^16..], mean => Assert.True(mean > 0));
    }

    [Fact]
    public void A_changed_charge_or_spin_changes_the_fingerprint()
    {
        DataFingerprint With(QdfMolecule first) =>
            DataFingerprint.Of(Small.Data([first, .. Small.Sample[1..5]], Unseen), null);
        QdfMolecule plain = Small.Sample[0];

        Assert.Empty(With(plain with { Multiplicity = 1 }).DifferencesFrom(With(plain)));
        Assert.All([plain with { Charge = 1 }, plain with { Multiplicity = 3 }], changed =>
            Assert.Contains(
                "charges",
                Assert.Single(With(changed).DifferencesFrom(With(plain))),
                StringComparison.Ordinal
            )
        );
    }

    private static QdfMolecule Labelled(QdfMolecule molecule, double value) =>
        molecule with
        {
            Properties = new Dictionary<string, double> { [Energy] = value },
            Units = new Dictionary<string, string> { [Energy] = "eV" },
        };

    // Under unrelated ids, with shuffled atoms and a little noise. The source remembers where each came from.
    private static QdfMolecule[] Conformers(int molecules, int each)
    {
        var random = new Random(5);
        return
        [
            .. Small
                .Sample[..molecules]
                .SelectMany(molecule =>
                    Enumerable
                        .Range(0, each)
                        .Select(_ =>
                        {
                            QdfAtom[] atoms =
                            [
                                .. molecule.Moved(point => point + (0.01 * random.NextNormalPoint())).Atoms,
                            ];
                            random.Shuffle(atoms);
                            return molecule with
                            {
                                Id = $"c{random.Next()}",
                                Atoms = [.. atoms],
                                Source = new(molecule.Id),
                            };
                        })
                ),
        ];
    }

    private static string Origin(LabelledMolecule item) => item.Molecule.Source!.Path;

    private static HashSet<string> Origins(IEnumerable<LabelledMolecule> part) => [.. part.Select(Origin)];

    private static double Mae(QdfModel model, QdfMolecule[]? molecules = null) =>
        (molecules ?? Unseen)
            .Zip(model.Predict(molecules ?? Unseen), (molecule, values) =>
                Math.Abs(values[0] - molecule.Properties[Energy])
            )
            .Average();

    private QdfModel Train(QdfMolecule[] molecules, QdfModel? initial = null, params SettingValue[] more)
    {
        IEnumerable<SettingValue> values = SettingCatalog
            .For(new QdfSettings())
            .Where(setting => initial is null || setting.Name != nameof(QdfSettings.LearningRate))
            .Select(setting => new SettingValue(setting, setting.Get(Settings), null));
        using var run = TrainingRun.Open(new RunRequest([.. values, .. more]) { InitialModel = initial }, _reporter);
        return run.Train(molecules, default);
    }
}
