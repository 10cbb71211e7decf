namespace Qdf.Chemistry.Formats;

/// <summary>Reads a text format. A faulty record is read to its end, so that the next one is found.</summary>
internal abstract class TextRecordReader(LineReader lines, MoleculeDraft draft) : RecordReader(draft)
{
    protected LineReader Lines { get; } = lines;

    protected override SourceLocation Location => Lines.Location;

    protected void Fault(string errorId, string cause) => Draft.Fault(errorId, cause, Lines.Number);
}
