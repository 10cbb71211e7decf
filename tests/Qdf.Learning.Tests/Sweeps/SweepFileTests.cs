using Qdf.Chemistry;
using Qdf.Learning.Settings;
using Qdf.Learning.Sweeps;

namespace Qdf.Learning.Tests.Sweeps;

public sealed class SweepFileTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly RecordingReporter _reporter = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_grid_with_seeds_gives_every_combination_on_one_thread() =>
        Assert.Equal(
            [(8, 3, 5, 1), (8, 4, 5, 1), (16, 3, 5, 1), (16, 4, 5, 1)],
            Read("Settings: { Epochs: 5, Dimension: 99 }\nGrid: { Dimension: [8, 16] }\nSeeds: [3, 4]")
                .Trials.Select(trial => (trial.Dimension, trial.Seed, trial.Epochs!.Value, trial.Threads!.Value))
        );

    [Fact]
    public void Names_survive_reordering_respelling_and_stating_a_default() =>
        Assert.Equal(
            Names("Grid: { Dimension: [8, 16], LearningRate: [0.01] }").Order(),
            Names(
                    "settings: { learning_rate: 1e-2, device: cpu, threads: 1 }\ngrid: { dimension: [16, 8.0] }\n"
                        + "seeds: [0]"
                )
                .Order()
        );

    [Theory]
    [InlineData("Epochs: 7")]
    [InlineData("Threads: 2")]
    [InlineData("Patience: 3")]
    [InlineData("TimeLimit: 1h")]
    [InlineData("Target: Homo")]
    public void Another_setting_is_another_trial(string setting) =>
        Assert.NotEqual(Names(""), Names($"Settings: {{ {setting} }}"));

    [Fact]
    public void More_draws_keep_the_earlier_ones_and_another_seed_does_not()
    {
        string[] five = Names(
            "Random: { Trials: 5, Settings: { WeightDecay: { Min: 0, Max: 1 }, Dimension: [8, 16, 32] } }"
        );
        Assert.Equal(
            five,
            Names("Random: { Trials: 9, Settings: { Dimension: [32, 8, 16], WeightDecay: { Min: 0, Max: 1 } } }")[..5]
        );
        Assert.Empty(
            five.Intersect(
                Names(
                    "Random: { Trials: 5, Seed: 1, Settings: { WeightDecay: { Min: 0, Max: 1 }, Dimension: [8, 16, "
                        + "32] } }"
                )
            )
        );
    }

    [Fact]
    public void Draws_fill_their_ranges_evenly_on_their_scale()
    {
        var trials = Read(
            """
            Random:
              Trials: 600
              Settings:
                LearningRate: { Min: 1e-5, Max: 1e-1, Scale: log }
                WeightDecay: { Min: 0.9990, Max: 0.9999 }
                BatchSize: { Min: 2, Max: 4 }
            """
        ).Trials;
        Assert.All(trials, trial => Assert.InRange(trial.LearningRate, 1e-5, 1e-1));
        Assert.InRange(trials.Count(trial => trial.LearningRate < 1e-4), 115, 185);
        Assert.InRange(trials.Count(trial => trial.WeightDecay < 0.9993), 160, 240);
        Assert.True(trials.DistinctBy(trial => trial.WeightDecay).Count() > 100);
        Assert.All([2, 3, 4], size => Assert.InRange(trials.Count(trial => trial.BatchSize == size), 160, 240));
    }

    [Fact]
    public void A_setting_that_a_preset_ignores_does_not_repeat_its_trial()
    {
        Assert.Equal(
            [QdfPreset.Pair, QdfPreset.Pair, QdfPreset.Gcn],
            Read("Grid: { Preset: [Pair, Gcn], HkWeight: [0, 1] }").Trials.Select(trial => trial.Preset)
        );
        Assert.Contains("4 combinations give 3", Assert.Single(_reporter.Warnings), StringComparison.Ordinal);
        Read("Settings: { Radius: 1 }");
        Assert.Contains("line 2: Radius applies to no trial", _reporter.Warnings[^1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Gird: { Epochs: [1] }", "InvalidSweep", "no key 'Gird'")]
    [InlineData("Epochs: 3", "InvalidSweep", "goes under Settings")]
    [InlineData("Version: 3", "UnsupportedConfigVersion", "up to Version 2")]
    [InlineData("Grid: { Epoch: [1] }", "UnknownSetting", "'Epochs'")]
    [InlineData("Grid: { Epochs: [1, 0] }", "InvalidSetting", "'0'")]
    [InlineData("Grid: { Epochs: [] }", "InvalidSweep", "list of values")]
    [InlineData("Grid: { Epochs: { Min: 1, Max: 2 } }", "InvalidSweep", "under Random")]
    [InlineData("Grid: { Radius: [0.75, 5], Preset: [Paper] }", "ConflictingSettings", "grid points")]
    [InlineData("Grid: { Device: [cpu, cuda] }", "InvalidSweep", "cannot vary")]
    [InlineData("Settings: { Device: 'cuda:1' }", "InvalidSweep", "CUDA_VISIBLE_DEVICES")]
    [InlineData("Seeds: 3", "InvalidSweep", "[0, 1, 2]")]
    [InlineData("Seeds: [1]\nGrid: { Seed: [2] }", "InvalidSweep", "two places")]
    [InlineData("Random: { Settings: { Epochs: [1] } }", "InvalidSweep", "needs Trials")]
    [InlineData(
        "Random: { Trials: 2, Settings: { WeightDecay: { Min: 0, Max: 1, Scale: Log } } }",
        "InvalidSweep",
        "above 0"
    )]
    [InlineData("Random: { Trials: 2, Settings: { Epochs: { Min: 3, Max: 2 } } }", "InvalidSweep", "below its Max")]
    [InlineData("Random: { Trials: 2, Settings: { Preset: { Min: 1, Max: 2 } } }", "InvalidSweep", "not a number")]
    [InlineData("Slurm: { Time: 30 }", "InvalidSweep", "90m")]
    [InlineData("Slurm: { Memory: 8 }", "InvalidSweep", "8G")]
    [InlineData("Slurm: { Options: [other.sh] }", "InvalidSweep", "--name=value")]
    [InlineData("Slurm: { Options: [--job-name=mine] }", "InvalidSweep", "--job-name")]
    public void A_mistake_is_named_with_its_line(string text, string id, string words)
    {
        var problem = Assert.Throws<QdfException>(() => Read(text));
        Assert.Equal((id, 2L), (problem.ErrorId, problem.Location?.Line));
        Assert.Contains(words, problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Too_many_trials_are_refused() =>
        Assert.Contains(
            "20000 trials",
            Assert
                .Throws<QdfException>(() => Read("Seeds: [0, 1]\nRandom: { Trials: 10000, Settings: { Epochs: [1] } }"))
                .Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("Seeds: [0]", "--array=0-0 --nodes=1 --ntasks=1 --cpus-per-task=1")]
    [InlineData("Settings: { Device: cuda }", "--array=0-0 --nodes=1 --ntasks=1 --cpus-per-task=1 --gres=gpu:1")]
    [InlineData(
        "Grid: { Threads: [2, 4] }\nSlurm: { Partition: p, Account: a, Time: '1-01:00:30', Memory: 8 GB, Gpus: "
            + "'a100:1', Throttle: 3, Options: [--qos=long] }",
        "--array=0-1%3 --nodes=1 --ntasks=1 --cpus-per-task=4 --partition=p --account=a --time=1501 --mem=8G "
            + "--gres=gpu:a100:1 --qos=long"
    )]
    public void The_Slurm_section_becomes_options_of_sbatch(string text, string options)
    {
        SweepFile file = Read(text);
        Assert.Equal(options.Split(' '), file.Slurm.Arguments(file.Trials));
    }

    private string[] Names(string text) => [.. Read(text).Trials.Select(TrialIdentity.Name)];

    private SweepFile Read(string text)
    {
        File.WriteAllText(_folder["sweep.yaml"], $"Data: sample\n{text}");
        return SweepFile.Read(_folder["sweep.yaml"], _reporter, data => data.Read(path => [path], _reporter, default));
    }
}
