using System.Globalization;
using Qdf.Learning.Models;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using static Qdf.Learning.Tests.Runs.Tiny;

namespace Qdf.Learning.Tests.Runs;

public sealed class RunFolderTests : IDisposable
{
    private readonly TempFolder _temp = new();

    private RunFolder Folder => new(_temp["a run [1]"]);

    public void Dispose() => _temp.Dispose();

    [Fact]
    public void A_finished_folder_explains_itself()
    {
        QdfModel model = Train(Request(Folder.Path, ("Seed", 5)));

        Assert.Equal(
            ["checkpoint.safetensors", "history.csv", "model.safetensors", "run.json", "run.lock", "settings.yaml"],
            Directory.GetFiles(Folder.Path).Select(Path.GetFileName).Order()
        );
        RunStatus status = Folder.ReadStatus()!;
        Assert.Equal(
            (RunState.Finished, FinishReason.Epochs, 4, 24),
            (status.State, status.FinishedBy, status.EpochsDone, status.Data!.TrainCount)
        );
        Assert.Equal(model.History.Min(epoch => epoch.ValidationMae), status.Best!.ValidationMae);
        Assert.Equal(model.Metrics, status.Metrics);
        Assert.StartsWith("0.", status.Software["TorchSharp"], StringComparison.Ordinal);
        string[] history = File.ReadAllLines(Folder.HistoryPath);
        Assert.EndsWith(",MAE Energy (eV),Training MAE Energy (eV)", history[0], StringComparison.Ordinal);
        Assert.Equal(
            model.History.Select(epoch => epoch.ValidationMae),
            history[1..].Select(row => double.Parse(row.Split(',')[^2], CultureInfo.InvariantCulture))
        );
        AssertSame(model, Folder.ReadModel());
        AssertSame(model, Train(new RunRequest(SettingsFile.Read(Folder.SettingsPath).Values)));
    }

    [Fact]
    public void A_running_folder_says_so_and_admits_no_second_run()
    {
        List<RunState> states = [];
        void Intrude(int epoch)
        {
            states.Add(Folder.ReadStatus()!.State);
            AssertFails("RunLocked", () => Train(Request(Folder.Path) with { Force = true }));
            Assert.Equal(1, Folder.ReadModel().BestEpoch);
        }

        Train(Request(Folder.Path, ("Epochs", 1)), reporter: new Watcher { OnEpoch = Intrude });

        Assert.Equal([RunState.Running], states);
    }

    [Fact]
    public void A_run_is_replaced_only_with_force_and_only_once_the_new_one_can_start()
    {
        QdfModel first = Train(Request(Folder.Path));
        File.WriteAllText(Path.Combine(Folder.Path, "notes.txt"), "mine");

        AssertFails("RunExists", () => Train(Request(Folder.Path)));
        AssertFails("TargetNotFound", () => Train(Request(Folder.Path, ("Target", "Typo")) with { Force = true }));
        AssertSame(first, Folder.ReadModel());
        Assert.Equal(RunState.Finished, Folder.ReadStatus()!.State);

        Train(Request(Folder.Path, ("Epochs", 1)) with { Force = true });
        Assert.Single(Folder.ReadModel().History);
        Assert.Equal("mine", File.ReadAllText(Path.Combine(Folder.Path, "notes.txt")));
    }

    [Theory]
    [InlineData("settings.yaml")]
    [InlineData("run.json")]
    public void A_users_own_file_is_not_overwritten_even_by_resume(string name)
    {
        File.WriteAllText(_temp[name], "{}");

        AssertFails("RunExists", () => Train(Request(_temp.Path) with { Resume = true }));
        Assert.Equal("{}", File.ReadAllText(_temp[name]));
    }

    [Fact]
    public void A_failure_before_training_is_recorded_and_does_not_block_the_next_try()
    {
        AssertFails("TargetNotFound", () => Train(Request(Folder.Path, ("Target", "Typo"))));
        Assert.Equal((RunState.Failed, "TargetNotFound"), (Folder.ReadStatus()!.State, Folder.ReadStatus()!.ErrorId));

        Train(Request(Folder.Path));
        Assert.Equal((RunState.Finished, null), (Folder.ReadStatus()!.State, Folder.ReadStatus()!.ErrorId));
    }

    [Fact]
    public void An_unusable_folder_or_request_fails_before_any_data_is_read()
    {
        File.WriteAllText(_temp["file"], "");

        AssertFails("RunFolderUnwritable", () => TrainingRun.Open(Request(_temp["file/run"]), new Watcher()));
        AssertFails("InvalidResume", () => TrainingRun.Open(Request() with { Resume = true }, new Watcher()));
        AssertFails("InvalidResume", () =>
            TrainingRun.Open(Request(Folder.Path) with { Resume = true, Force = true }, new Watcher())
        );
    }

    [Fact]
    public void A_folder_that_stops_taking_files_does_not_cost_the_model()
    {
        void Obstruct()
        {
            File.Delete(Folder.CheckpointPath);
            Directory.CreateDirectory(Folder.CheckpointPath);
        }

        var watcher = new Watcher { OnEpoch = epoch => (epoch == 1 ? Obstruct : (Action?)null)?.Invoke() };

        AssertSame(Train(Request()), Train(Request(Folder.Path) with { WorkPerCheckpoint = 0 }, reporter: watcher));
        Assert.Equal(2, watcher.Warnings.Count);
        Assert.EndsWith("Export-QdfModel.", watcher.Warnings[1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 4)]
    [InlineData(1e9, 1)]
    public void Checkpoints_are_spaced_by_what_they_cost(double workPerCheckpoint, int savedByTheLastEpoch)
    {
        int saved = 0;
        var watcher = new Watcher
        {
            OnEpoch = _ => saved = Checkpoint.Read(Folder.CheckpointPath).State.History.Length,
        };

        Train(Request(Folder.Path) with { WorkPerCheckpoint = workPerCheckpoint }, reporter: watcher);

        Assert.Equal(savedByTheLastEpoch, saved);
    }

    [Fact]
    public void Patience_stops_that_many_epochs_after_the_best()
    {
        QdfModel model = Train(Request(Folder.Path, ("Epochs", 500), ("Patience", 2), ("LearningRate", 0.05)));

        Assert.Equal(model.BestEpoch + 2, model.History.Length);
        Assert.Equal(FinishReason.Patience, Folder.ReadStatus()!.FinishedBy);
    }

    [Fact]
    public void Divergence_stops_with_advice_and_keeps_the_best_model()
    {
        RunRequest request = Request(
            Folder.Path,
            ("Epochs", 200),
            ("LearningRate", 1000),
            ("WeightDecay", 10),
            ("BatchSize", 24)
        );

        string message = AssertFails("Diverged", () => Train(request));

        Assert.Contains("LearningRate", message, StringComparison.Ordinal);
        Assert.EndsWith(Folder.ModelPath, message, StringComparison.Ordinal);
        Assert.Equal((RunState.Failed, "Diverged"), (Folder.ReadStatus()!.State, Folder.ReadStatus()!.ErrorId));
        Assert.Equal(Folder.ReadStatus()!.Best!.Epoch, Folder.ReadModel().BestEpoch);

        string rescued = AssertFails("Diverged", () => Train(request with { Path = null })).Split(", is ")[^1];
        AssertSame(Folder.ReadModel(), ModelFile.Read(rescued));
        Directory.Delete(Path.GetDirectoryName(rescued)!, recursive: true);
    }
}
