using Qdf.Chemistry;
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

    // In units of the typical force. Below it an error counts by its square.
    private const double Softness = 0.005;

    // A step shifts the energy of every atom a little. In large molecules that gives all errors of a batch one sign,
    // and hides what tells them apart. So the error that they have in common counts this much only.
    private const double CommonShare = 0.1;

    public static Loss Loss { get; } =
        new([Loss.Energy, Loss.Force], (network, batch, sum) => Differentiate((EdgeNetwork)network, batch, sum));

    private static void Differentiate(EdgeNetwork network, TrainingBatch batch, GradientSum sum)
    {
        Architecture architecture = network.Architecture;
        QdfMolecule[] molecules = Array.ConvertAll(batch.Molecules.Fields, field => field.Molecule);
        bool[] labelled = Array.ConvertAll(molecules, architecture.LearnsDerivativesOf);
        EdgeGraph graph = network.Graph(batch.Molecules);
        Tensor r = graph.Vectors(network.Device).requires_grad_(labelled.Contains(true));
        Tensor values = network.Forward(graph, r).Values;

        Tensor errors = (values.detach() - batch.Labels.ToTensor(network.Device, values.shape)).requires_grad_();
        Tensor valueError = ValueError(architecture, batch, errors);
        Tensor slopes = autograd.grad([valueError], [errors])[0];
        sum.Report(Loss.Energy, valueError);
        if (!r.requires_grad)
        {
            sum.Add(values, slopes);
            return;
        }

        double step = batch.Step % 2 == 0 ? Displacement : -Displacement;
        double inverse = architecture.Settings.ForceWeight / (step * batch.Whole.Atoms);
        Tensor Column(IEnumerable<float> numbers) => numbers.ToArray().ToTensor(network.Device).view(-1, 1);
        Tensor moved = Column(labelled.Select(has => has ? 1f : 0));
        Tensor factors =
            moved * Column(architecture.Targets.Select(target => target.HasForces ? (float)inverse : 0)).t();
        Tensor p = sum.Add(values, ((1 - moved) * slopes) - factors, r)[0] / -inverse;
        (r, factors) = (r.detach(), factors + slopes);

        // Only structures with forces take the second pass. The others have had the gradient of their energy from the
        // first.
        if (labelled.Contains(false))
        {
            int[] chosen = [.. Enumerable.Range(0, molecules.Length).Where(m => labelled[m])];
            Tensor edges = chosen
                .SelectMany(m => Enumerable.Range(graph.Starts[m], graph.Starts[m + 1] - graph.Starts[m]))
                .ToArray()
                .ToTensor(r.device);
            (r, p, factors) = (
                r.index_select(0, edges),
                p.index_select(0, edges),
                factors.index_select(0, chosen.ToTensor(r.device))
            );
            graph = network.Graph(new Batch(Array.ConvertAll(chosen, m => batch.Molecules.Fields[m])));
        }

        Tensor error = DerivativeError(network, graph, r, p.requires_grad_());
        sum.Report(Loss.Force, error / batch.Whole.Atoms);
        sum.Add(network.Forward(graph, r + (step * autograd.grad([error], [p])[0])).Values, factors);
    }

    // Each error. With a ConformerWeight, also its distance from the mean error of its run.
    private static Tensor ValueError(Architecture architecture, TrainingBatch batch, Tensor errors)
    {
        double softness = architecture.ForceTarget is null ? Loss.Softness : Softness;
        Tensor Size(Tensor x) =>
            (x.square() + (softness * softness)).sqrt().sum() / (batch.Whole.Molecules * architecture.Targets.Count);
        if (architecture.Settings.ConformerWeight == 0)
        {
            return Size(errors);
        }

        int[] runs = batch.Runs;
        Tensor together = runs.SelectMany(a => runs.Select(b => a == b ? 1f : 0))
            .ToArray()
            .ToTensor(errors.device, runs.Length, runs.Length);
        Tensor means = together.mm(errors) / together.sum(1, keepdim: true);
        Tensor sizes = batch
            .Molecules.Fields.SelectMany(field =>
                architecture.Targets.Select(target => target.GrowsWithSize ? field.Molecule.AtomCount : 1f)
            )
            .ToArray()
            .ToTensor(errors.device, errors.shape);
        Tensor common = sizes * errors.sum(0, keepdim: true) / sizes.sum(0, keepdim: true);
        return (CommonShare * Size(errors))
            + ((1 - CommonShare) * Size(errors - common))
            + (architecture.Settings.ConformerWeight * Size(errors - means));
    }

    // The length of each atom's error in the force, and in its share of the virial, summed over the atoms that have
    // those labels.
    private static Tensor DerivativeError(EdgeNetwork network, EdgeGraph graph, Tensor r, Tensor p)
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
