using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;

namespace QdfPowerShell.Commands;

/// <summary>
/// Turns what users type into file system paths: relative to PowerShell's location, through its drives, with ~ and
/// wildcards.
/// </summary>
internal static class PathResolver
{
    /// <summary>The full path, with no wildcard expanded. It need not exist.</summary>
    public static string Literal(PSCmdlet cmdlet, string path)
    {
        try
        {
            string full = cmdlet.SessionState.Path.GetUnresolvedProviderPathFromPSPath(
                path,
                out ProviderInfo provider,
                out _
            );
            return provider.Name == "FileSystem"
                ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(full))
                : throw new QdfException(
                    DataErrors.InvalidPath,
                    $"'{path}' is in the {provider.Name} provider, not in the file system."
                );
        }
        catch (Exception error)
            when (error
                    is SessionStateException
                        or ProviderInvocationException
                        or ArgumentException
                        or NotSupportedException
            )
        {
            throw new QdfException(
                DataErrors.InvalidPath,
                $"'{path}' is not a usable path. {error.Message}",
                inner: error
            );
        }
    }

    /// <summary>
    /// The files and folders that a path names, at least one. A path that exists as typed is not a pattern, so that
    /// brackets in names need no escaping.
    /// </summary>
    public static IReadOnlyList<string> Existing(PSCmdlet cmdlet, string path, bool literal = false)
    {
        string full = Literal(cmdlet, path);
        if (Path.Exists(full))
        {
            return [full];
        }

        string[] matches = literal ? [] : Expand(cmdlet, path);

        // In "run [1]/*.xyz" only the star is meant as a wildcard.
        if (matches is [] && !literal && path.Contains('[', StringComparison.Ordinal))
        {
            matches = Expand(
                cmdlet,
                path.Replace("[", "`[", StringComparison.Ordinal).Replace("]", "`]", StringComparison.Ordinal)
            );
        }

        return matches is [] ? throw InputFile.NotFound(full) : matches;
    }

    /// <summary>The one file or folder that a path names.</summary>
    public static string One(PSCmdlet cmdlet, string path, bool literal = false) =>
        Existing(cmdlet, path, literal) switch
        {
            [var only] => only,
            var many => throw new QdfException(
                DataErrors.InvalidPath,
                $"'{path}' matches {many.Count} items, and one is needed."
            ),
        };

    /// <summary>The full path of a file to write, which may exist only with -Force.</summary>
    public static string Output(PSCmdlet cmdlet, string path, bool force)
    {
        string full = Literal(cmdlet, path);
        if (Directory.Exists(full))
        {
            throw new QdfException(
                DataErrors.InvalidPath,
                "This is a folder, and a file name is needed.",
                new SourceLocation(full)
            );
        }

        return force || !File.Exists(full)
            ? full
            : throw new QdfException(
                DataErrors.FileExists,
                "The file exists. Use -Force to replace it.",
                new SourceLocation(full)
            );
    }

    private static string[] Expand(PSCmdlet cmdlet, string pattern)
    {
        try
        {
            return
            [
                .. cmdlet
                    .GetResolvedProviderPathFromPSPath(pattern, out _)
                    .Where(Path.Exists)
                    .Order(StringComparer.Ordinal),
            ];
        }
        catch (Exception error)
            when (error is SessionStateException or ProviderInvocationException or WildcardPatternException)
        {
            return [];
        }
    }
}
