using System.Text;
using Qdf.Chemistry.OpenBabel;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// Reads PDB, MOL2 and Turbomole files through Open Babel, and checks that nothing was lost on the way.
/// </summary>
internal sealed class ConvertedReader(
    MoleculeDraft draft,
    string path,
    string[] frames,
    Action<MoleculeDraft, int> describe
) : RecordReader(draft)
{
    private int _line;
    private int _atomsBefore;

    protected override SourceLocation Location => new(path);

    /// <param name="text">The whole file, with lines that end in LF.</param>
    public static IEnumerable<Outcome> Read(ProgramFormat format, string text, string path, ReadContext context)
    {
        text = ProgramFile.Prepare(format, text);
        var file = new ProgramFile(format, text, path);
        int listed = file.Check();
        string[] frames = ToFrames(file.Code, text, path, context);
        int converted = frames.Count(line => AtomLine.LooksLikeOne(line));
        if (listed != converted)
        {
            string cause = $"The file lists {listed} atoms, and Open Babel read {converted}.";
            throw new QdfException(DataErrors.CountMismatch, cause, new SourceLocation(path));
        }

        return format == ProgramFormat.Mol2
            ? ReadWithBonds(Convert(file.Code, "sdf", text, path, context), path, context)
            : new ConvertedReader(NewDraft(context, path, MoleculeFormat.Xyz), path, frames, file.Describe).ReadAll(
                path
            );
    }

    /// <summary>The lines of the XYZ frames that Open Babel makes of a text. There is at least one atom.</summary>
    public static string[] ToFrames(string format, string text, string path, ReadContext context) =>
        Convert(format, "xyz", text, path, context).TrimEnd().ReplaceLineEndings("\n").Split('\n');

    protected override bool ReadRecord()
    {
        if (_line >= frames.Length)
        {
            return false;
        }

        Draft.Start(0);
        for (_line += 2; _line < frames.Length && !NumberText.IsDigits(frames[_line].AsSpan().Trim()); _line++)
        {
            AtomLine.Read(frames[_line], 0, Draft);
        }

        int atoms = Draft.Atoms.Count;
        if (!Draft.IsFaulty)
        {
            describe(Draft, _atomsBefore);
        }

        (_atomsBefore, AtEnd) = (_atomsBefore + atoms, _line >= frames.Length);
        return true;
    }

    // These formats have units of their own, and the lines of the converted text are not the file's.
    private static MoleculeDraft NewDraft(ReadContext context, string path, MoleculeFormat format) =>
        new(context with { Options = context.Options with { LengthUnit = LengthUnit.Angstrom } }, path, format)
        {
            HasLines = false,
        };

    private static IEnumerable<Outcome> ReadWithBonds(string sdf, string path, ReadContext context)
    {
        // Five stars stand for no name.
        using var stream = new PeekStream(
            new MemoryStream(Encoding.UTF8.GetBytes(sdf.Replace("*****", "", StringComparison.Ordinal)))
        );
        using var lines = new LineReader(stream, path, context.Cancellation);
        foreach (Outcome outcome in new SdfReader(lines, NewDraft(context, path, MoleculeFormat.Sdf)).ReadAll(path))
        {
            yield return outcome;
        }
    }

    private static string Convert(string from, string to, string text, string path, ReadContext context)
    {
        try
        {
            // A title could pass for an atom among the frames. Perceiving bonds that nobody uses takes most of the
            // time.
            string[] options = to == "xyz" ? ["--title", "-", "-ab"] : [];
            var limit = TimeSpan.FromSeconds(60 + (text.Length / 1e5));
            OpenBabelResult result = context.Options.OpenBabel.RunOnFile(
                from,
                [$"-o{to}", .. options],
                text,
                limit,
                context.Cancellation
            );
            return result.Finished && result.Output.AsSpan().Trim().Count('\n') >= 2
                ? result.Output
                : throw new QdfException(
                    OpenBabelErrors.ConversionFailed,
                    $"Open Babel found no molecule in it. {result.Complaint}".TrimEnd()
                );
        }
        catch (QdfException problem)
        {
            throw new QdfException(problem.ErrorId, problem.Message, new SourceLocation(path), problem.InnerException);
        }
    }
}
