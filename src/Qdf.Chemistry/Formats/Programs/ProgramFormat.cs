using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>The files of other programs, which are read whole.</summary>
internal enum ProgramFormat
{
    Pdb,
    Mol2,
    Turbomole,
    GaussianInput,
    GaussianOutput,
    OrcaInput,
    OrcaOutput,
}

/// <summary>Tells those formats by their content, since .out, .log and .inp are every program's.</summary>
internal static partial class ProgramFormats
{
    private const RegexOptions Lines = RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>The text with plain spaces, and lines that end in LF with no space before it.</summary>
    public static string Tidy(string text) =>
        string.Join(
            '\n',
            TextDecoder.WithLineFeeds(text).Replace('\u00A0', ' ').Split('\n').Select(line => line.TrimEnd())
        );

    /// <param name="start">The first lines. A PDB file's atoms may come much later.</param>
    public static ProgramFormat? Detect(string start, string path)
    {
        string text = Tidy(start);
        return text switch
        {
            _ when text.Contains("O   R   C   A", StringComparison.Ordinal) => ProgramFormat.OrcaOutput,
            _ when GaussianOutput().IsMatch(text) => ProgramFormat.GaussianOutput,
            _ when text.Contains("@<TRIPOS>", StringComparison.Ordinal) => ProgramFormat.Mol2,
            _ when Turbomole().IsMatch(text) => ProgramFormat.Turbomole,
            _ when PdbAtom().IsMatch(text) || (text.Length > 1000 && PdbHeader().IsMatch(text)) => ProgramFormat.Pdb,
            _ when OrcaInput().IsMatch(text) => ProgramFormat.OrcaInput,
            _ when GaussianInput().IsMatch(text) || FileNames.Kind(path) == ".gjf" => ProgramFormat.GaussianInput,
            _ => null,
        };
    }

    [GeneratedRegex(@"^ *(Entering Gaussian System|Entering Link 1 =|Gaussian, Inc\.)", Lines)]
    private static partial Regex GaussianOutput();

    [GeneratedRegex(@"^[ \t]*\$coord\b", Lines)]
    private static partial Regex Turbomole();

    [GeneratedRegex(@"^(ATOM  |HETATM)[ 0-9]{5}", RegexOptions.Multiline)]
    private static partial Regex PdbAtom();

    [GeneratedRegex(@"^(HEADER    |REMARK )")]
    private static partial Regex PdbHeader();

    [GeneratedRegex(@"^[ \t]*\*[ \t]*(xyz|int|internal|gzmt)(file)?[ \t]+[-+]?[0-9]+[ \t]+[0-9]+", Lines)]
    private static partial Regex OrcaInput();

    // A route, and after a title and a blank line a charge with a multiplicity.
    [GeneratedRegex(
        @"^[ \t]*#.*\n(.*\n){2,20}?(?<=\n[ \t]*\n)[ \t]*[-+]?[0-9][ \t,]+[1-9][-0-9 \t,]*\n[ \t]*\w",
        Lines
    )]
    private static partial Regex GaussianInput();
}
