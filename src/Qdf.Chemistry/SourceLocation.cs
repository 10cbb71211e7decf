namespace Qdf.Chemistry;

/// <summary>A file, or an entry inside an archive, and a 1-based line where one applies.</summary>
public sealed record SourceLocation(string Path, long? Line = null)
{
    public override string ToString() => Line is null ? Path : $"{Path}, line {Line}";
}
