using Qdf.Chemistry;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Families.Gcn;

/// <summary>The preset Gcn: the paper's graph convolution baseline.</summary>
internal sealed class GcnFamily : ModelFamily
{
    public override bool HasField => false;

    public override IReadOnlyList<ParameterSpec> Parameters(Architecture architecture)
    {
        QdfSettings settings = architecture.Settings;
        return
        [
            ParameterSpec.Table("embedding.weight", architecture.ElementRows, settings.Dimension, (random, _) => random.NextNormal()),
            ParameterSpec.Table("gamma.weight", architecture.ElementRows, settings.ConvolutionLayers, (_, _) => 1),
            .. ParameterSpec.Stack("W_atom", settings.ConvolutionLayers, settings.Dimension),
            .. ParameterSpec.Stack("W_output", settings.FunctionalLayers, settings.Dimension),
            .. ParameterSpec.Linear("W_property", settings.Dimension, architecture.Targets.Count, architecture.TargetRows),
        ];
    }

    public override QdfPoint[] Points(QdfMolecule molecule, QdfSettings settings) => [.. molecule.Atoms.Select(atom => atom.Position)];

    public override Network Build(Architecture architecture, IKernels kernels, WeightTensors weights, WeightTensors? whitening) =>
        new GcnNetwork(architecture, kernels, weights);

    public override Recipe RecipeFor(QdfSettings settings, int stepsPerEpoch) => Recipe.Published(settings, stepsPerEpoch);

    // A pair of atoms carries a whole hidden vector in every layer.
    public override int MaxAtoms(QdfSettings settings) => (int)Math.Sqrt(MaxPointAtomPairs / 64);
}
