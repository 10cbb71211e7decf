using Qdf.Chemistry;
using Qdf.Learning.Models;

namespace Qdf.Learning.Prediction;

/// <summary>Runs a model over any number of molecules. One that fails has a Problem, and costs only itself.</summary>
internal interface IInference
{
    /// <summary>Other threads may begin at once. The caller must call the result, which joins them.</summary>
    /// <param name="extras">What to give besides the values.</param>
    Func<MoleculePrediction[]> Start(
        IReadOnlyList<QdfMolecule> molecules,
        Output[] extras,
        CancellationToken cancellation
    );
}
