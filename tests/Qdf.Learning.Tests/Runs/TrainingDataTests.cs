using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;
using static Qdf.Learning.Tests.Runs.Tiny;

namespace Qdf.Learning.Tests.Runs;

public class TrainingDataTests
{
    private readonly RecordingReporter _reporter = new();

    [Fact]
    public void Unmarked_molecules_are_split_by_the_seed_in_any_order()
    {
        TrainingData data = Build(Molecules(100));

        Assert.Equal((80, 10, 10), (data.Train.Count, data.Validation.Count, data.Test.Count));
        Assert.Equal(
            DatasetSplitter
                .BySeed(Molecules(100), 0)
                .Where(molecule => molecule.Split == DataSplit.Test)
                .Select(molecule => molecule.Id)
                .Order(),
            Ids(data.Test)
        );
        Assert.Equal(
            DataFingerprint.Of(data, null),
            DataFingerprint.Of(Build(Enumerable.Reverse(Molecules(100))), null)
        );
        Assert.NotEqual(Ids(data.Test), Ids(Build(Molecules(100), new() { Seed = 1 }).Test));
    }

    [Fact]
    public void Molecules_that_share_an_id_give_the_same_data_in_any_order()
    {
        QdfMolecule[] molecules = [.. Molecules().Select(molecule => molecule with { Id = "same" })];

        Assert.Equal(
            DataFingerprint.Of(Build(molecules), null),
            DataFingerprint.Of(Build(Enumerable.Reverse(molecules)), null)
        );
    }

    [Fact]
    public void A_given_split_is_kept_and_validation_is_carved_from_train_when_there_is_none()
    {
        TrainingData data = Build(
            Molecules(42)
                .Select((molecule, index) => molecule with { Split = index < 2 ? DataSplit.Test : DataSplit.Train })
        );

        Assert.Equal(["m000", "m001"], Ids(data.Test));
        Assert.Equal((36, 4), (data.Train.Count, data.Validation.Count));
    }

    [Theory]
    [InlineData("Gap", "Gap")]
    [InlineData("Gap,atomizationenergy", "atomizationenergy")]
    public void The_target_defaults_to_the_only_label_or_the_atomization_energy(string labels, string target) =>
        Assert.Equal((target, null), Assert.Single(Build(Labelled(labels.Split(','))).Targets));

    [Fact]
    public void Targets_are_found_in_any_case_and_keep_the_order_asked_for()
    {
        TrainingData data = Build(Labelled("Homo", "Lumo"), new() { Target = ["LUMO", "homo"] });

        Assert.Equal(["Lumo", "Homo"], data.Targets.Select(target => target.Name));
        Assert.Equal([1, 0], data.Train[0].Labels);
    }

    [Fact]
    public void A_target_that_cannot_be_chosen_is_an_error()
    {
        Assert.Contains(
            "Homo, Lumo",
            AssertFails("AmbiguousTarget", () => Build(Labelled("Homo", "Lumo"))),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "'Energy'?",
            AssertFails("TargetNotFound", () => Build(Molecules(), new() { Target = ["Enrgy"] })),
            StringComparison.Ordinal
        );
        Assert.Contains("-LabelPath", AssertFails("TargetNotFound", () => Build(Labelled())), StringComparison.Ordinal);
    }

    [Fact]
    public void A_missing_label_or_another_unit_is_reported_and_the_molecule_left_out()
    {
        QdfMolecule[] molecules = Molecules();
        molecules[0] = molecules[0] with { Units = Labels(("Energy", "Hartree")) };
        molecules[1] = molecules[1] with { Properties = Labels<double>() };
        molecules[2] = molecules[2] with { Properties = Labels(("Energy", double.NaN)) };
        molecules[3] = molecules[3] with { Units = Labels<string>() };

        TrainingData data = Build(molecules);

        Assert.Equal(
            [("MixedTargetUnits", 1), ("MissingTargetLabel", 6), ("MissingTargetLabel", 11), ("MixedTargetUnits", 16L)],
            _reporter.Failures.Select(problem => (problem.ErrorId, problem.Location!.Line!.Value))
        );
        Assert.Equal(
            molecules[4..].Select(molecule => molecule.Id),
            Ids([.. data.Train, .. data.Validation, .. data.Test]).Order()
        );
        Assert.Equal("eV", data.Targets[0].Unit);
    }

    [Fact]
    public void Many_faults_of_one_kind_end_in_a_count()
    {
        Build(
            Molecules(60)
                .Select((molecule, index) => index < 50 ? molecule with { Properties = Labels<double>() } : molecule)
        );

        Assert.Equal(21, _reporter.Failures.Count);
        Assert.StartsWith("30 more molecules", _reporter.Failures[^1].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_rare_element_always_ends_up_in_training_unless_the_user_marked_it()
    {
        Assert.All(Enumerable.Range(0, 30), seed =>
            Assert.Contains("m099", Ids(Build([.. Molecules(9), Molecule(99, 16)], new() { Seed = seed }).Train))
        );
        Assert.Empty(_reporter.Failures);

        TrainingData data = Build([.. Molecules(), Molecule(99, 16) with { Split = DataSplit.Test }]);

        Assert.DoesNotContain("m099", Ids([.. data.Train, .. data.Test]));
        Assert.Contains(
            "contains S",
            Assert.Single(_reporter.Failures, problem => problem.ErrorId == "ElementNotInTraining").Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Three_molecules_are_enough_and_fewer_are_not()
    {
        Assert.Single(Build(Molecules(3)).Validation);
        AssertFails("TooFewMolecules", () => Build(Molecules(2)));
        AssertFails("TooFewMolecules", () => Build([]));
        AssertFails("TooFewMolecules", () =>
            Build(Molecules().Select(molecule => molecule with { Split = DataSplit.Test }))
        );
        AssertFails("TooFewMolecules", () => Build([Molecule(0, 6), Molecule(1, 7), Molecule(2, 8)]));
    }

    private static IEnumerable<string> Ids(IEnumerable<LabelledMolecule> part) => part.Select(item => item.Molecule.Id);

    private static IEnumerable<QdfMolecule> Labelled(params string[] names) =>
        Molecules()
            .Select(molecule =>
                molecule with
                {
                    Properties = Labels([.. names.Select((name, index) => (name, (double)index))]),
                }
            );

    private TrainingData Build(IEnumerable<QdfMolecule> molecules, QdfSettings? settings = null) =>
        TrainingDataBuilder.Build(molecules, settings ?? new(), _reporter);
}
