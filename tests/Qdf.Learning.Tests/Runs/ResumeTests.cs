using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using static Qdf.Learning.Tests.Runs.Tiny;

namespace Qdf.Learning.Tests.Runs;

public sealed class ResumeTests : IDisposable
{
    private readonly TempFolder _temp = new();

    public static TheoryData<QdfPreset> AllPresets => [.. Presets.Trainable];

    private RunFolder Folder => new(_temp.Path);

    private RunRequest Again => Only(_temp.Path) with { Resume = true };

    public void Dispose() => _temp.Dispose();

    [Theory]
    [MemberData(nameof(AllPresets))]
    public void A_run_stopped_within_and_between_epochs_resumes_exactly_from_its_stored_settings(QdfPreset preset)
    {
        Stop(Request(_temp.Path, ("Preset", preset)), stop => new Watcher { OnProgress = stop });
        Assert.Equal((RunState.Stopped, 0), (Folder.ReadStatus()!.State, Folder.ReadStatus()!.EpochsDone));
        Stop(Again, stop => new Watcher { OnEpoch = _ => stop() });
        Stop(Again, stop => new Watcher { OnProgress = stop });
        Assert.Equal(1, Folder.ReadStatus()!.EpochsDone);
        List<int> epochs = [];

        QdfModel resumed = Train(Again, reporter: new Watcher { OnEpoch = epochs.Add });

        Assert.Equal([2, 3, 4], epochs);
        AssertSame(Train(Request(null, ("Preset", preset))), resumed);
    }

    [Fact]
    public void A_stopped_run_without_a_folder_gets_one_and_says_where()
    {
        string notice = Stop(Request(), stop => new Watcher { OnEpoch = _ => stop() });

        string path = notice.Split('\'')[^2];
        AssertSame(Train(Request()), Train(Only(path) with { Resume = true }));
        Directory.Delete(path, recursive: true);
    }

    [Fact]
    public void Fine_tuning_resumes_without_being_given_its_initial_model_again()
    {
        QdfModel initial = Train(Request());
        Stop(Request(_temp.Path) with { InitialModel = initial }, stop => new Watcher { OnEpoch = _ => stop() });

        string message = AssertFails("ResumeMismatch", () =>
            Train(Again with { InitialModel = Train(Request(null, ("Seed", 1))) })
        );

        Assert.Contains("initial model", message, StringComparison.Ordinal);
        AssertSame(Train(Request() with { InitialModel = initial }), Train(Again));
    }

    [Fact]
    public void Resume_starts_an_empty_folder_and_returns_a_finished_runs_model()
    {
        QdfModel first = Train(Request(_temp.Path) with { Resume = true });
        string record = File.ReadAllText(Folder.StatusPath);

        AssertSame(first, Train(Again));
        Assert.Equal(record, File.ReadAllText(Folder.StatusPath));
    }

    [Fact]
    public void Changed_settings_or_data_are_refused_by_name_and_the_run_is_untouched()
    {
        Train(Request(_temp.Path));
        byte[] checkpoint = File.ReadAllBytes(Folder.CheckpointPath);
        void Refused(string difference, RunRequest request, IEnumerable<QdfMolecule>? data = null) =>
            Assert.Contains(
                difference,
                AssertFails("ResumeMismatch", () => Train(request with { Resume = true }, data)),
                StringComparison.Ordinal
            );
        static QdfMolecule[] WithFirst(Func<QdfMolecule, QdfMolecule> change) =>
            [change(Molecules()[0]), .. Molecules()[1..]];

        Refused("Epochs was 4 and is now 5; Seed was 0 and is now 1", Request(_temp.Path, ("Seed", 1), ("Epochs", 5)));
        Refused("Preset was Pair and is now Gcn.", Only(_temp.Path, ("Preset", "Gcn")));
        Refused("had 24 + 3 + 3 molecules", Again, Molecules(31));
        Refused(
            "labels have changed",
            Again,
            WithFirst(molecule => molecule with { Properties = Labels(("Energy", 1.0)) })
        );
        Refused("other ids", Again, WithFirst(molecule => molecule with { Id = "other" }));
        Refused(
            "coordinates",
            Again,
            WithFirst(molecule => molecule with { Atoms = molecule.Atoms.SetItem(0, new QdfAtom(8, 0, 0, 1e-9)) })
        );
        Refused(
            "now Energy (Hartree)",
            Again,
            Molecules().Select(molecule => molecule with { Units = Labels(("Energy", "Hartree")) })
        );
        File.WriteAllText(
            Folder.SettingsPath,
            File.ReadAllText(Folder.SettingsPath).Replace("Seed: 0", "Seed: 3", StringComparison.Ordinal)
        );
        Refused("Seed was 0 and is now 3", Again);

        Assert.Equal(checkpoint, File.ReadAllBytes(Folder.CheckpointPath));
        Assert.Equal(RunState.Finished, Folder.ReadStatus()!.State);
    }

    [Fact]
    public void A_time_limit_ends_a_run_within_an_epoch_and_a_longer_one_continues_it()
    {
        var watcher = new Watcher();
        Train(Request(_temp.Path, ("TimeLimit", TimeSpan.FromTicks(1))), reporter: watcher);

        Assert.Equal((FinishReason.TimeLimit, 0), (Folder.ReadStatus()!.FinishedBy, Folder.ReadStatus()!.EpochsDone));
        Assert.Contains("after 0 of 4 epochs", Assert.Single(watcher.Warnings), StringComparison.Ordinal);
        Assert.Empty(Train(Again).History);
        AssertSame(Train(Request()), Train(Only(_temp.Path, ("TimeLimit", "1h")) with { Resume = true }));
    }

    [Fact]
    public void Other_threads_are_allowed_with_a_warning()
    {
        Stop(Request(_temp.Path), stop => new Watcher { OnProgress = stop });
        var watcher = new Watcher();

        Train(Only(_temp.Path, ("Threads", 2)) with { Resume = true }, reporter: watcher);

        Assert.StartsWith("Threads was 1 and is now 2", Assert.Single(watcher.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_damaged_checkpoint_is_reported_and_not_replaced()
    {
        Stop(Request(_temp.Path), stop => new Watcher { OnProgress = stop });
        File.WriteAllBytes(Folder.CheckpointPath, File.ReadAllBytes(Folder.CheckpointPath)[..1000]);

        AssertFails("DamagedFile", () => Train(Again));
        Assert.Equal(1000, new FileInfo(Folder.CheckpointPath).Length);
    }

    private static string Stop(RunRequest request, Func<Action, Watcher> when)
    {
        using var stopping = new CancellationTokenSource();
        using TrainingRun run = TrainingRun.Open(request, when(stopping.Cancel));
        Assert.ThrowsAny<OperationCanceledException>(() => run.Train(Molecules(), stopping.Token));
        return run.StopNotice!;
    }
}
