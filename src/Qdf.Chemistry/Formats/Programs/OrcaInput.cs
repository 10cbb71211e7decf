using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>The first structure in an input for ORCA.</summary>
internal static partial class OrcaInput
{
    public static bool Fits(SourceFile file) => Signature().IsMatch(file.Start);

    public static bool IsGhost(string line) => Ghost().IsMatch(line);

    public static IEnumerable<QdfMolecule> Read(SourceFile file)
    {
        string[] lines = [.. file.ReadText().Split('\n').Select(line => line.Split('#')[0].Trim())];
        int start = Array.FindIndex(lines, Block().IsMatch);
        int end = Array.FindIndex(lines, start + 1, line => line is ['*', ..]);
        Match block = Block().Match(lines.ElementAtOrDefault(start) ?? "");
        if (!Same(block.Groups["kind"].Value, "xyz"))
        {
            const string Cause = "Only a '* xyz' block is read. Read the file that it names, or the job's output.";
            throw file.Error(InvalidRecord, Cause, start + 1);
        }

        if (end < 0)
        {
            throw file.Error(TruncatedRecord, "The file ends before the * that closes the coordinates.", start + 1);
        }

        MoleculeDraft draft = GaussianInput.Begin(file, lines, block.Groups["state"].Value, start);
        draft.LengthUnit = lines.Any(Bohr().IsMatch) ? LengthUnit.Bohr : LengthUnit.Angstrom;
        for (int i = start + 1; i < end; i++)
        {
            draft.Line = i + 1;
            if (!IsGhost(lines[i]) && WordsOf(lines[i]) is [var element, .. var at])
            {
                draft.AddAtom(element, at.ElementAtOrDefault(0), at.ElementAtOrDefault(1), at.ElementAtOrDefault(2));
            }
        }

        return file.Finish(draft);
    }

    [GeneratedRegex(@"(?im)^[ \t]*\*[ \t]*(xyz|int|internal|gzmt)(file)?[ \t]+[-+]?[0-9]+[ \t]+[0-9]+")]
    private static partial Regex Signature();

    [GeneratedRegex(@"(?i)^\*\s*(?<kind>[a-z]+)\s+(?<state>.*)")]
    private static partial Regex Block();

    [GeneratedRegex(@"(?i)(^!.*|\bunits\s+)\bbohrs?\b")]
    private static partial Regex Bohr();

    [GeneratedRegex(@"(?i)^\s*(\S+\s*:|(DA|XX?)\s)")]
    private static partial Regex Ghost();
}
