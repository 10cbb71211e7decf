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
        int n = settings.Dimension;
        ParameterSpec embedding = ParameterSpec.Table("embedding.weight", architecture.ElementRows, n, (random, _) =>
            random.NextNormal()
        );
        if (settings.Recipe == TrainingRecipe.Fast)
        {
            // A convolution leaves vectors of unit length.
            double entry = 1 / Math.Sqrt(n);
            return
            [
                embedding.Times(entry),
                ParameterSpec.Table("gamma.weight", architecture.ElementRows, settings.ConvolutionLayers, (_, _) =>
                    2.5
                ),
                .. Enumerable
                    .Range(0, settings.ConvolutionLayers)
                    .SelectMany(l => FastStart.Layer($"W_atom.{l}", n, entry)),
                .. FastStart.Stack("W_output", settings.FunctionalLayers, n, entry),
                .. FastStart.Output(architecture, summed: 0.5),
            ];
        }

        return
        [
            embedding,
            ParameterSpec.Table("gamma.weight", architecture.ElementRows, settings.ConvolutionLayers, (_, _) => 1),
            .. ParameterSpec.Stack("W_atom", settings.ConvolutionLayers, settings.Dimension),
            .. ParameterSpec.Stack("W_output", settings.FunctionalLayers, settings.Dimension),
            .. ParameterSpec.Linear(
                "W_property",
                settings.Dimension,
                architecture.Targets.Count,
                architecture.TargetRows
            ),
        ];
    }

    public override QdfPoint[] Points(QdfMolecule molecule, QdfSettings settings) =>
        [.. molecule.Atoms.Select(atom => atom.Position)];

    public override Network Build(
        Architecture architecture,
        IKernels kernels,
        WeightTensors weights,
        WeightTensors? whitening
    ) => new GcnNetwork(architecture, kernels, weights);

    public override Recipe RecipeFor(Architecture architecture, int stepsPerEpoch) =>
        architecture.Settings.Recipe == TrainingRecipe.Fast
            ? Recipe.Fast(architecture.Settings, stepsPerEpoch, [Loss.SmoothError])
            : Recipe.Published(architecture.Settings, stepsPerEpoch);

    // It takes many passes, and in small batches Muon would take most of their time.
    public override (int Epochs, int BatchSize) Schedule(int molecules, long atoms, bool richLabels)
    {
        (int epochs, int batchSize) = base.Schedule(molecules, atoms, richLabels);
        return molecules < 4000 ? (epochs, batchSize) : (4 * epochs, 4 * batchSize);
    }

    // A pair of atoms carries a whole hidden vector in every layer.
    public override int MaxAtoms(QdfSettings settings) => (int)Math.Sqrt(MaxPointAtomPairs / 64);
}
