using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Qdf.Chemistry;

namespace Qdf.Learning.Runtime;

/// <summary>A folder of libtorch's libraries: the module's own, or that of the user's PyTorch.</summary>
internal sealed partial record Libtorch(string Folder, bool IsUsers)
{
    private const string Variable = "QDF_LIBTORCH";

    /// <summary>
    /// TorchSharp's binding is compiled for the first. libtorch changes its C++ interface in every minor version, and a
    /// function that has gone ends the process when it is first called, so only those that have run are taken.
    /// </summary>
    private static readonly Version Oldest = new(2, 10),
        Newest = new(2, 12);

    private static Libtorch Own { get; } =
        new(Path.GetDirectoryName(typeof(TorchSharp.torch).Assembly.Location)!, false);

    /// <summary>torch_cuda comes in parts that the build joins, so it may be the one that is missing.</summary>
    public bool HasCuda => File.Exists(FileOf("c10_cuda")) || File.Exists(FileOf("torch_cuda"));

    private string Advice =>
        IsUsers
            ? $"{Variable} must name the folder torch/lib of a working PyTorch {Oldest} to {Newest}. "
                + "Without that variable, the module uses its own libtorch."
            : "Build or install the module again, for this platform.";

    public static Libtorch Chosen() =>
        Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } folder
            ? new(Path.GetFullPath(folder), IsUsers: true)
            : Own;

    /// <summary>TorchSharp's binding takes the libtorch that is already loaded, and not the one beside it.</summary>
    public static void LoadBinding()
    {
        Own.Check("LibTorchSharp", file => ElfLibrary.IsCut(file) ? file : null);
        Own.Open("LibTorchSharp");
    }

    /// <summary>Throws unless the library is there and whole, and so are those that come with it.</summary>
    public void Check(string name) => Check(name, ElfLibrary.FindCut);

    public nint Load(string name)
    {
        Check(name);
        return Open(name);
    }

    /// <summary>Asks the loaded torch_cpu itself, and throws unless the binding fits it.</summary>
    public unsafe Version RequireFittingVersion(nint torchCpu)
    {
        // The top three bytes are the major, minor and patch version.
        ulong packed = NativeLibrary.TryGetExport(torchCpu, "aoti_torch_abi_version", out nint function)
            ? ((delegate* unmanaged<ulong>)function)()
            : 0;
        var version = new Version((byte)(packed >> 56), (byte)(packed >> 48), (byte)(packed >> 40));
        return Fits(version)
            ? version
            : throw Unavailable(FileOf("torch_cpu"), $"{Misfit(version)} Start a new PowerShell to change it.");
    }

    /// <summary>PyTorch also states its version beside the folder, which saves loading a misfit.</summary>
    public void RequireFittingPyTorch()
    {
        string file = Path.GetFullPath(Path.Combine(Folder, "..", "version.py"));
        string text = IsUsers && File.Exists(file) ? File.ReadAllText(file) : "";
        if (Version.TryParse(StatedVersion().Match(text).Groups[1].Value, out Version? version) && !Fits(version))
        {
            throw Unavailable(Folder, Misfit(version));
        }
    }

    [GeneratedRegex("""__version__ = ['"]([0-9]+\.[0-9]+\.[0-9]+)""")]
    private static partial Regex StatedVersion();

    private static bool Fits(Version version) =>
        new Version(version.Major, version.Minor) is var minor && minor >= Oldest && minor <= Newest;

    private string Misfit(Version version) =>
        $"This is libtorch {(version.Major == 0 ? $"from before {Oldest}" : version)}, "
        + $"which TorchSharp does not fit. {Advice}";

    private static QdfException Unavailable(string file, string cause, Exception? inner = null) =>
        new(LearningErrors.TorchUnavailable, cause, new(file), inner);

    private void Check(string name, Func<string, string?> findCut)
    {
        if (!File.Exists(RealFileOf(name)))
        {
            throw Unavailable(FileOf(name), $"This native library is missing. {Advice}");
        }

        if (findCut(RealFileOf(name)) is { } cut)
        {
            throw Unavailable(cut, $"This native library is cut short. {Advice}");
        }
    }

    private nint Open(string name)
    {
        try
        {
            return NativeLibrary.Load(RealFileOf(name));
        }
        catch (Exception problem) when (problem is DllNotFoundException or BadImageFormatException)
        {
            string cause = $"This native library does not load. {problem.Message.Trim()}{Hint(problem.Message)}";
            throw Unavailable(FileOf(name), IsUsers ? $"{cause} {Advice}" : cause, problem);
        }
    }

    private string Hint(string failure) =>
        OperatingSystem.IsWindows() ? " It needs the Microsoft Visual C++ 2015-2022 runtime for x64."
        : IsUsers && failure.Contains("libstdc++", StringComparison.Ordinal)
            ? " PowerShell has loaded the system's libstdc++: start it with LD_PRELOAD naming your environment's."
        : "";

    private string FileOf(string name) =>
        Path.Combine(
            Folder,
            OperatingSystem.IsWindows() ? $"{name}.dll"
                : OperatingSystem.IsMacOS() ? $"lib{name}.dylib"
                : $"lib{name}.so"
        );

    // conda's torch/lib holds only links, and a library looks for others beside the path that it was loaded by.
    private string RealFileOf(string name) =>
        IsUsers && new FileInfo(FileOf(name)) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : FileOf(name);
}
