namespace Qdf.Learning.Simulation;

internal static class SimulationErrors
{
    /// <summary>No server answered in time.</summary>
    public const string ServerNotFound = nameof(ServerNotFound);

    /// <summary>
    /// The server sent something that the i-PI protocol does not allow, or stopped in the middle of a message.
    /// </summary>
    public const string MalformedMessage = nameof(MalformedMessage);

    /// <summary>The server's structure does not fit the molecule, or the model has no answer for it.</summary>
    public const string StructureMismatch = nameof(StructureMismatch);

    /// <summary>A simulation has one molecule.</summary>
    public const string SeveralMolecules = nameof(SeveralMolecules);
}
