using Qdf.Chemistry;
using Qdf.Chemistry.Datasets;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Sweeps;

namespace Qdf.Learning.Tests.Sweeps;

public sealed class SweepTests : IDisposable
{
    private const string Tiny =
        "Settings: { Preset: Gcn, Dimension: 4, FunctionalLayers: 1, ConvolutionLayers: 1, Epochs: 1 }\n";
    private const string Sample = "Data: { Path: sample, First: 20 }\n";

    private readonly TempFolder _folder = new();
    private readonly RecordingReporter _reporter = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_rerun_trains_only_what_is_new_or_lost()
    {
        List<Trial> first = Run(Sample + Tiny + "Seeds: [0, 1]");
        File.Delete(first[1].Folder.ModelPath);
        File.WriteAllText(Directory.GetFiles(_folder["runs"], SweepData.FilePattern).Single(), "damaged");
        Assert.Equal([2, 1], Run(Sample + Tiny + "Seeds: [2, 1, 0]").Select(trial => trial.Settings.Seed));
        Assert.Equal([1, 2, 3], Rows().Select(row => row["Rank"]));
    }

    [Fact]
    public void Seeds_share_the_validation_part_that_is_carved_from_a_split_without_one()
    {
        File.WriteAllText(
            _folder["own.xyz"],
            string.Concat(
                Enumerable
                    .Range(0, 40)
                    .Select(i =>
                        $"2\nid=m{i} split={(i < 35 ? "train" : "test")} energy={i}\nH 0 0 0\nH 0 0 0.{700 + i}\n"
                    )
            )
        );
        List<Trial> trials = Run("Data: own.xyz\n" + Tiny + "Seeds: [1, 2]");
        DataFingerprint data = Assert.Single(trials.Select(trial => trial.Folder.ReadStatus()!.Data!).Distinct());
        Assert.Equal((32, 3, 5), (data.TrainCount, data.ValidationCount, data.TestCount));
    }

    [Fact]
    public void Import_options_reach_the_data()
    {
        File.WriteAllText(_folder["a.xyz"], "2\nm1\nH 0 0 0\nH 0 0 2\n1\nm2\nH 0 0 0\n");
        File.WriteAllText(_folder["labels.csv"], "other,key,E (eV)\n5,m1,2\n6,m2,3\n");
        QdfMolecule molecule = Assert.Single(
            Read(
                "Data: { Path: a.xyz, MinAtoms: 2, LabelPath: labels.csv, IdColumn: key, Property: E, Unit: meV, "
                    + "LengthUnit: bohr }"
            )
                .Data.Read(path => [path], _reporter, default)
        );
        Assert.Equal(2000, Assert.Single(molecule.Properties).Value, 6);
        Assert.Equal(1.058354, molecule.Atoms[1].Z, 6);
    }

    [Theory]
    [InlineData("First: 21", "now has")]
    [InlineData("First: 20, SplitSeed: 1", "split differently")]
    [InlineData("First: 20, Unit: meV", "(meV)")]
    public void Other_data_is_refused_also_for_new_trials_until_forced(string change, string difference)
    {
        Trial old = Run(Sample + Tiny)[0];
        File.WriteAllText(Path.Combine(old.Folder.Path, "notes.txt"), "mine");
        string changed = $"Data: {{ Path: sample, {change} }}\n{Tiny}Seeds: [5]";
        var problem = Assert.Throws<QdfException>(() => Run(changed));
        Assert.Equal(SweepErrors.SweepDataChanged, problem.ErrorId);
        Assert.Contains(difference, problem.Message, StringComparison.Ordinal);

        Run(changed, force: true);
        Assert.Equal(5, Assert.Single(Rows())["Seed"]);
        Assert.Equal("notes.txt", Path.GetFileName(Assert.Single(Directory.GetFiles(old.Folder.Path))));
    }

    [Fact]
    public void A_running_trial_is_neither_started_nor_deleted()
    {
        Trial trial = Run(Sample + Tiny, train: false)[0];
        using IDisposable running = RunLock.Acquire(trial.Folder);
        Assert.Empty(Run(Sample + Tiny));
        Assert.Equal(RunErrors.RunLocked, Assert.Throws<QdfException>(() => Run(Sample + Tiny, force: true)).ErrorId);
    }

    [Fact]
    public void A_folder_in_which_something_else_was_trained_is_not_taken_for_the_trial()
    {
        Trial trial = Run(Sample + Tiny)[0];
        using (
            var other = TrainingRun.Open(
                new RunRequest([
                    .. SettingsFile.Read(trial.Folder.SettingsPath).Values,
                    SettingCatalog.Value("Dimension", 5),
                ])
                {
                    Path = trial.Folder.Path,
                    Force = true,
                },
                _reporter
            )
        )
        {
            other.Train(NamedDatasets.Read("sample", _reporter, default).Take(20), default);
        }

        var problem = Assert.Throws<QdfException>(() => Run(Sample + Tiny));
        Assert.Equal(SweepErrors.TrialMismatch, problem.ErrorId);
        Assert.Contains("Dimension is 5 and not 4", problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Ranks_follow_the_validation_error_of_finished_runs_and_never_the_test_error()
    {
        List<Trial> trials = Run(Sample + Tiny + "Seeds: [0, 1, 2]");
        foreach (
            (Trial trial, (RunState state, double validation, double test)) in trials.Zip([
                (RunState.Finished, 3.0, 1.0),
                (RunState.Finished, 2, 9),
                (RunState.Stopped, 1, 0),
            ])
        )
        {
            RunStatus status = trial.Folder.ReadStatus()!;
            trial.Folder.WriteStatus(
                status with
                {
                    State = state,
                    Best = status.Best! with { ValidationScore = validation },
                    Metrics = [status.Metrics[0] with { TestMae = test }],
                }
            );
        }

        Assert.Equal(
            ["1 Seed=1 9", "2 Seed=0 1", " Seed=2 "],
            Rows().Select(row => $"{row["Rank"]} {row["Varied"]} {row["TestMae"]}")
        );
    }

    [Theory]
    [InlineData("{ \"version\": 1", "DamagedFile")]
    [InlineData("[]", "DamagedFile")]
    [InlineData("{ \"version\": \"one\" }", "DamagedFile")]
    [InlineData("{ \"version\": 1, \"settings\": null }", "DamagedFile")]
    [InlineData("{ \"version\": 3 }", "UnsupportedFileVersion")]
    public void A_damaged_trial_is_reported_and_the_others_are_listed(string record, string id)
    {
        File.WriteAllText(Trial.RecordPath(Run(Sample + Tiny + "Seeds: [0, 1]", train: false)[0].Folder), record);
        Assert.Equal(1, Assert.Single(Rows())["Seed"]);
        Assert.Equal(id, Assert.Single(_reporter.Failures).ErrorId);
    }

    [Theory]
    [InlineData(null, "PENDING", "Queued")]
    [InlineData(null, "RUNNING", "Running")]
    [InlineData(null, "CANCELLED", "Pending")]
    [InlineData(null, "NODE_FAIL", "Failed")]
    [InlineData("Stopped", "TIMEOUT", "Stopped")]
    [InlineData("Stopped", "REQUEUE_HOLD", "Queued")]
    [InlineData("Interrupted", "RUNNING", "Running")]
    [InlineData("Failed", "PENDING", "Queued")]
    public void The_state_joins_the_folder_and_Slurm(string? folder, string slurm, string expected) =>
        Assert.Equal(
            expected,
            new RunReport(
                new RunFolder(_folder.Path),
                null,
                folder is null ? null : new RunStatus(1, Enum.Parse<RunState>(folder)),
                new SlurmJob("1_0", slurm)
            ).State
        );

    [Fact]
    public void A_sweep_of_version_1_is_read_and_its_trials_run()
    {
        string stored = Path.Combine(TestEnvironment.RepositoryRoot, "tests/Fixtures/version1-sweep");
        foreach (string file in Directory.GetFiles(Path.Combine(stored, "runs"), "*", SearchOption.AllDirectories))
        {
            string copy = _folder[Path.GetRelativePath(stored, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        // The draws are part of the format: other values would orphan users' trials.
        Assert.Equal(
            [(0.00214, 5, 0.5), (0.000317, 4, 0.5)],
            SweepFile
                .Read(Path.Combine(stored, "sweep.yaml"), _reporter, _ => [])
                .Trials.Select(trial => (trial.LearningRate, trial.BatchSize!.Value, trial.DecayFactor))
        );
        Trial[] trials = [.. RunFinder.Under(_folder["runs"], default).Select(folder => Trial.Read(folder)!)];
        Assert.Equal([0, 1], trials.Select(trial => trial.Task!.Index).Order());
        Array.ForEach(trials, trial => trial.Train(_reporter, default));
        Assert.All(trials, trial =>
            Assert.Equal(
                (RunState.Finished, trial.Data),
                (trial.Folder.ReadStatus()!.State, trial.Folder.ReadStatus()!.Data)
            )
        );
    }

    private SweepFile Read(string text)
    {
        File.WriteAllText(_folder["sweep.yaml"], text);
        return SweepFile.Read(_folder["sweep.yaml"], _reporter, data => data.Read(path => [path], _reporter, default));
    }

    /// <summary>Gives the trials that were due.</summary>
    private List<Trial> Run(string text, bool force = false, bool train = true)
    {
        var executor = new InProcess(train ? _reporter : null);
        new Sweep(Read(text), _folder["runs"], _reporter).Start(executor, force, default);
        return executor.Given;
    }

    private OrderedDictionary<string, object?>[] Rows() =>
        [.. RunTable.Rows(RunFinder.Report(RunFinder.Under(_folder["runs"], default), _reporter, default), _reporter)];

    private sealed class InProcess(IReporter? trainer) : ITrialExecutor
    {
        public List<Trial> Given { get; } = [];

        public void Check(IReadOnlyList<QdfSettings> trials) => Assert.NotEmpty(trials);

        public void Run(IReadOnlyList<Trial> trials, CancellationToken cancellation)
        {
            Given.AddRange(trials);
            if (trainer is not null)
            {
                Given.ForEach(trial => trial.Train(trainer, cancellation));
            }
        }
    }
}
