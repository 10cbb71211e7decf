using System.Runtime.InteropServices;
using Qdf.Chemistry;

namespace Qdf.Learning.Prediction;

/// <summary>Halves a batch that fails, until its parts fit or the molecule at fault is alone.</summary>
internal static class Halving
{
    /// <param name="blame">
    /// The error for a molecule that fails so when alone, or null if no molecule is to blame.
    /// </param>
    public static MoleculePrediction[] Run(
        QdfMolecule[] batch,
        Func<QdfMolecule[], MoleculePrediction[]> predict,
        Func<QdfMolecule, Exception, QdfException?> blame
    )
    {
        try
        {
            return predict(batch);
        }
        catch (Exception failure) when (blame(batch[0], failure) is { } problem)
        {
            if (batch.Length == 1)
            {
                return [MoleculePrediction.Failed(problem)];
            }
        }

        return [.. batch.Chunk((batch.Length + 1) / 2).SelectMany(half => Run(half, predict, blame))];
    }

    /// <summary>libtorch tells that the memory of a CPU or GPU ran out only in its message.</summary>
    public static QdfException? OutOfMemory(QdfMolecule molecule, Exception failure) =>
        failure is OutOfMemoryException
        || (
            failure is ExternalException
            && Mentions(failure, "can't allocate memory", "not enough memory", "out of memory")
        )
            ? new QdfException(
                LearningErrors.OutOfMemory,
                $"There is not enough memory for '{molecule.Id}', which has {molecule.AtomCount} atoms.",
                molecule.Source
            )
            : null;

    private static bool Mentions(Exception failure, params string[] words) =>
        words.Any(word => failure.Message.Contains(word, StringComparison.Ordinal));
}
