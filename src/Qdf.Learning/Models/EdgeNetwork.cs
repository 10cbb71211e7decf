using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Models;

/// <summary>
/// A network that is a smooth function of its edge vectors, so that forces and stress are its derivatives.
/// </summary>
internal abstract class EdgeNetwork(Architecture architecture, IKernels kernels, WeightTensors weights)
    : Network(architecture, kernels, weights)
{
    /// <summary>All that a pass needs besides the vectors. It serves any number of passes.</summary>
    public abstract EdgeGraph Graph(Batch batch);

    /// <param name="r">The graph's vectors, or some close to them.</param>
    public abstract ForwardPass Forward(EdgeGraph graph, Tensor r);

    public sealed override ForwardPass Forward(Batch batch)
    {
        EdgeGraph graph = Graph(batch);
        Tensor r = graph.Vectors(Device).requires_grad_(is_grad_enabled() && !Weights.AreLearned);
        ForwardPass pass = Forward(graph, r);
        return pass with
        {
            Derivatives = new(() =>
            {
                Tensor gradient = autograd.grad([pass.Values.select(1, Architecture.ForceTarget!.Value).sum()], [r])[0];
                return (graph.Forces(Kernels, gradient), graph.Virials(Kernels, r.detach(), gradient));
            }),
        };
    }
}
