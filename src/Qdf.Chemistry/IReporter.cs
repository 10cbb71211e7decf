namespace Qdf.Chemistry;

/// <summary>
/// Where long operations tell the user things. Call it only on the thread that started the operation.
/// </summary>
public interface IReporter
{
    /// <summary>One item failed and the rest go on. Throws when the user asked to stop at the first error.</summary>
    void Fail(QdfException problem);

    void Warn(string message);

    void Explain(string message);

    /// <summary>A <paramref name="fraction"/> of 1 ends the activity.</summary>
    void Progress(string activity, string status, double fraction, TimeSpan? remaining = null);
}
