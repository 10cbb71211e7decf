namespace Qdf.Chemistry;

/// <summary>A fault in the user's input or environment, with a stable id that scripts can match.</summary>
public sealed class QdfException(string errorId, string cause, SourceLocation? location = null, Exception? inner = null)
    : Exception(location is null ? cause : $"{location}: {cause}", inner)
{
    public string ErrorId { get; } = errorId;

    public SourceLocation? Location { get; } = location;

    /// <summary>The message without its location.</summary>
    internal string Cause { get; } = cause;
}
