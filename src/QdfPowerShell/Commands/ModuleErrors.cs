using Qdf.Chemistry;

namespace QdfPowerShell.Commands;

internal static class ModuleErrors
{
    /// <summary>A native library other than libtorch, such as the one that draws, does not load.</summary>
    public const string LibraryUnavailable = "LibraryUnavailable";

    public static QdfException Lacking(DllNotFoundException problem) =>
        new(
            LibraryUnavailable,
            "A native library does not load. Build or install the module again, for this platform. "
                + $"{problem.Message.Trim()}",
            inner: problem
        );
}
