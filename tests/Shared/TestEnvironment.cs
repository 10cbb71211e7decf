using System.Diagnostics;

namespace Qdf.Testing;

/// <summary>Finds the repository, the public data and the optional programs that tests use.</summary>
internal static class TestEnvironment
{
    private const string PythonPrefix = "python3-";

    public static string RepositoryRoot { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    private static string? DataFolder =>
        Environment.GetEnvironmentVariable("QDF_DATA") is { Length: > 0 } folder ? folder : null;

    /// <summary>A path under QDF_DATA.</summary>
    public static string Data(string path) => Path.Combine(Path.GetFullPath(DataFolder!, RepositoryRoot), path);

    /// <summary>
    /// The path of a program, or for "python3-ase" of a Python that has the module ase. Null if there is none.
    /// </summary>
    public static string? Tool(string name) =>
        name.StartsWith(PythonPrefix, StringComparison.Ordinal)
            ? Programs("python3").FirstOrDefault(python => HasModule(python, name[PythonPrefix.Length..]))
            : Programs(name).FirstOrDefault();

    /// <summary>Why a test that needs these things ("QDF_DATA" or tools) cannot run, or null if it can.</summary>
    public static string? Missing(IEnumerable<string> needs) =>
        needs
            .Select(need =>
                need == "QDF_DATA"
                    ? DataFolder is null
                        ? "QDF_DATA is not set."
                        : null
                    : Tool(need) is null
                        ? $"{need} is not installed."
                        : null
            )
            .FirstOrDefault(reason => reason is not null);

    // Debian's Python modules belong to /usr/bin/python3, which need not be first on the PATH.
    private static IEnumerable<string> Programs(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Prepend("/usr/bin")
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{name}.exe" : name))
            .Where(File.Exists);

    private static bool HasModule(string python, string module)
    {
        using var probe = Process.Start(
            python,
            ["-c", "import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))", module]
        );
        probe.WaitForExit();
        return probe.ExitCode == 0;
    }

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "QdfPowerShell.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
