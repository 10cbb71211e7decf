using Qdf.Chemistry;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Families.Script;

/// <summary>
/// Someone else's potential. Its equations are in its file, so there is no network to build or train.
/// </summary>
internal sealed class ScriptFamily : ModelFamily
{
    public override bool HasField => false;

    public override IReadOnlyList<ParameterSpec> Parameters(Architecture architecture) => [];

    public override QdfPoint[] Points(QdfMolecule molecule, QdfSettings settings) => [];

    public override Network Build(
        Architecture architecture,
        IKernels kernels,
        WeightTensors weights,
        WeightTensors? whitening
    ) => throw Cannot("be run as a network of ours");

    public override Recipe RecipeFor(Architecture architecture, int stepsPerEpoch) => throw Cannot("be trained");

    public static QdfException Cannot(string wish) =>
        new(
            LearningErrors.TorchScriptOnlyPredicts,
            $"A TorchScript model gives energies, forces and charges, and cannot {wish}. "
                + "To get a model that can, pipe its predictions into Start-QdfTraining."
        );
}
