using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Models.Recipes;

/// <summary>
/// The smooth errors of energies, forces and stress, differentiated with first derivatives only. Let p = ∂E/∂r and g =
/// ∂loss/∂p. The gradient in the weights is that of g·p with g fixed, which is the derivative of E along g: [E(r + εg)
/// − E(r)] / ε. So one pass gives the forces and the second term, and one more pass the first.
/// </summary>
internal static class ForceLoss
{
    // How far εg moves an atom, in Å. Its sign alternates, so that the error of a one-sided difference cancels.
    private const double Displacement = 0.002;

    public static Loss Loss { get; } =
        new([Loss.Energy, Loss.Force], (network, batch, sum) => Differentiate((EdgeNetwork)network, batch, sum));

    private static void Differentiate(EdgeNetwork network, TrainingBatch batch, GradientSum sum)
    {
        Architecture architecture = network.Architecture;
        bool[] labelled = Array.ConvertAll(batch.Molecules.Fields, f => architecture.LearnsDerivativesOf(f.Molecule));
        EdgeGraph graph = network.Graph(batch.Molecules);
        Tensor r = graph.Vectors(network.Device).requires_grad_(labelled.Contains(true));
        ForwardPass pass = network.Forward(graph, r);

        Tensor labels = batch.Labels.ToTensor(network.Device, pass.Values.shape);
        Tensor errors = (pass.Values.detach() - labels).requires_grad_();
        Tensor valueError = ValueError.Of(errors, batch, architecture);
        Tensor slopes = autograd.grad([valueError], [errors])[0];
        sum.Report(Loss.Energy, valueError);

        // Adds the gradient of Σ factors × values, and of the charges' error, and returns it in the inputs too.
        Tensor[] Add(ForwardPass of, Batch molecules, Tensor factors, bool withForces, params Tensor[] inputs)
        {
            if (of.Charges is not { } charges || architecture.Settings.ChargeWeight == 0)
            {
                return sum.Add(of.Values, factors, inputs);
            }

            Tensor error = ChargeError.Of(charges, molecules, m => architecture.LearnsDerivativesOf(m) == withForces);
            Tensor total =
                (of.Values * factors).sum() + (architecture.Settings.ChargeWeight / batch.Whole.Atoms * error);
            return sum.Add(total, ones_like(total), inputs);
        }

        if (!r.requires_grad)
        {
            Add(pass, graph.Batch, slopes, withForces: false);
            return;
        }

        // A structure with forces gives only −E(r) / ε to the first pass, whose gradient in r is then p. Its other
        // errors wait for the second pass, which the other structures do not take.
        double epsilon = batch.Step % 2 == 0 ? Displacement : -Displacement;
        double weight = architecture.Settings.ForceWeight / (epsilon * batch.Whole.Atoms);
        Tensor Column(IEnumerable<float> numbers) => numbers.ToArray().ToTensor(network.Device).view(-1, 1);
        Tensor hasForces = Column(labelled.Select(has => has ? 1f : 0));
        Tensor energyColumn = Column(architecture.Targets.Select(target => target.HasForces ? (float)weight : 0)).t();
        Tensor difference = hasForces * energyColumn;
        Tensor p = Add(pass, graph.Batch, ((1 - hasForces) * slopes) - difference, withForces: false, r)[0] / -weight;

        (r, Tensor secondFactors) = (r.detach(), difference + slopes);
        if (labelled.Contains(false))
        {
            int[] chosen = [.. Enumerable.Range(0, labelled.Length).Where(m => labelled[m])];
            Tensor edges = chosen.SelectMany(graph.EdgesOf).ToArray().ToTensor(r.device);
            (r, p) = (r.index_select(0, edges), p.index_select(0, edges));
            secondFactors = secondFactors.index_select(0, chosen.ToTensor(r.device));
            graph = network.Graph(new Batch(Array.ConvertAll(chosen, m => batch.Molecules.Fields[m])));
        }

        Tensor forceError = DerivativeError.Of(network, graph, r, p.requires_grad_());
        sum.Report(Loss.Force, forceError / batch.Whole.Atoms);
        Tensor g = autograd.grad([forceError], [p])[0];
        Add(network.Forward(graph, r + (epsilon * g)), graph.Batch, secondFactors, withForces: true);
    }
}
