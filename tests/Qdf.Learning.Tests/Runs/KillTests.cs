using System.Diagnostics;
using Qdf.Learning.Runs;
using Qdf.Learning.Storage;
using static Qdf.Learning.Tests.Runs.Tiny;

namespace Qdf.Learning.Tests.Runs;

public sealed class KillTests : IDisposable
{
    private const int Kills = 20;
    private const int Epochs = 60;

    private readonly TempFolder _temp = new();

    /// <summary>
    /// The process to kill is this assembly, which starts faster than PowerShell. It saves after every step, so that
    /// kills hit writes too.
    /// </summary>
    internal static void Main(string[] arguments)
    {
        RunRequest request = Request(arguments[0], ("Epochs", Epochs)) with
        {
            Resume = true,
            CheckpointInterval = TimeSpan.Zero,
            WorkPerCheckpoint = 0,
        };
        int epochs = 0;

        // Waiting after two epochs keeps a fast machine from finishing before the last kill.
        Train(
            request,
            reporter: new Watcher
            {
                OnProgress = () => Console.WriteLine("training"),
                OnEpoch = _ => (++epochs == 2 ? Console.In : null)?.ReadLine(),
            }
        );
    }

    public void Dispose() => _temp.Dispose();

    [Fact]
    public void A_process_killed_at_20_random_moments_ends_with_the_weights_of_an_undisturbed_one()
    {
        var folder = new RunFolder(_temp["killed"]);
        var random = new Random(5);
        string assembly = typeof(KillTests).Assembly.Location;
        string[] program = OperatingSystem.IsWindows() ? [Path.ChangeExtension(assembly, "exe")] : ["dotnet", assembly];
        for (int kill = 0; kill < Kills; kill++)
        {
            var start = new ProcessStartInfo(program[0], [.. program[1..], folder.Path])
            {
                RedirectStandardOutput = true,
                RedirectStandardInput = true,
            };
            start.Environment["DOTNET_TieredPGO"] = "0";
            using Process process = Process.Start(start)!;
            try
            {
                Assert.Equal("training", process.StandardOutput.ReadLine());
                Assert.Equal(RunState.Running, folder.ReadStatus()!.State);
                Thread.Sleep(random.Next(80));
            }
            finally
            {
                process.Kill();
                process.WaitForExit();
            }

            Assert.Equal(RunState.Interrupted, folder.ReadStatus()!.State);
        }

        List<int> epochsLeft = [];
        var resumed = Train(
            Only(folder.Path) with
            {
                Resume = true,
            },
            reporter: new Watcher { OnEpoch = epochsLeft.Add }
        );

        var undisturbed = new RunFolder(_temp["undisturbed"]);
        AssertSame(Train(Request(undisturbed.Path, ("Epochs", Epochs))), resumed);
        Assert.Equal(
            TensorFile.Checksum([], Checkpoint.Read(undisturbed.CheckpointPath).State.Tensors),
            TensorFile.Checksum([], Checkpoint.Read(folder.CheckpointPath).State.Tensors)
        );
        Assert.InRange(epochsLeft[0], 4, Epochs);
        Assert.Equal(Directory.GetFiles(undisturbed.Path).Length, Directory.GetFiles(folder.Path).Length);
    }
}
