using Qdf.Chemistry;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Models.Recipes;

/// <summary>
/// The length of each atom's error in the force, and in its share of the virial, summed over the atoms that have those
/// labels.
/// </summary>
internal static class DerivativeError
{
    /// <summary>In units of the typical force. Below it an error counts by its square.</summary>
    public const double Softness = 0.005;

    /// <param name="p">∂E/∂r</param>
    public static Tensor Of(EdgeNetwork network, EdgeGraph graph, Tensor r, Tensor p)
    {
        QdfMolecule[] molecules = Array.ConvertAll(graph.Batch.Fields, field => field.Molecule);
        double scale = network.Architecture.Targets[network.Architecture.ForceTarget!.Value].Scale;
        Tensor Column(IEnumerable<float> values) => values.ToArray().ToTensor(r.device);
        Tensor Lengths(Tensor predicted, IEnumerable<double> labels, Tensor softness)
        {
            Tensor wanted = Column(labels.Select(label => (float)(label / scale))).view(predicted.shape);
            return ((predicted - wanted).square().sum(1) + softness.square()).sqrt();
        }

        IEnumerable<double> forces = molecules.SelectMany(m =>
            m.Forces is { } known ? QdfPoint.ToComponents(known) : new double[3 * m.AtomCount]
        );
        Tensor counted = Column(molecules.SelectMany(m => Enumerable.Repeat(m.Forces is null ? 0f : 1f, m.AtomCount)));
        Tensor error = (
            counted * Lengths(graph.Forces(network.Kernels, p), forces, Softness * counted.clamp_min(1))
        ).sum();
        if (!Array.Exists(molecules, HasVirial))
        {
            return error;
        }

        IEnumerable<double> virials = molecules.SelectMany(m =>
            HasVirial(m) ? m.Stress!.Value.Select(stress => stress * m.Cell!.Volume) : new double[9]
        );
        Tensor lengths = Lengths(
            graph.Virials(network.Kernels, r, p),
            virials,
            Softness * Column(molecules.Select(m => (float)m.AtomCount))
        );
        return error + (Column(molecules.Select(m => HasVirial(m) ? 1f : 0f)) * lengths).sum();
    }

    private static bool HasVirial(QdfMolecule molecule) => molecule is { Stress: not null, Cell.Volume: > 0 };
}
