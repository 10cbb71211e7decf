using Qdf.Chemistry;
using Qdf.Learning;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Benchmarks;

/// <summary>
/// PaiNN (Schütt, Unke and Gastegger 2021) at its published size, in plain TorchSharp. Its weights are random.
/// </summary>
internal sealed class Painn
{
    private const int Features = 128,
        Layers = 3,
        Radials = 20;
    private const double Cutoff = 5;

    private readonly Device _device;
    private readonly Tensor _embedding,
        _frequencies;
    private readonly Func<Tensor, Tensor> _output;
    private readonly Layer[] _layers;

    public Painn(Device device)
    {
        _device = device;
        _embedding = Weight(randn(100, Features));
        _frequencies = arange(1f, Radials + 1f, device: device) * (Math.PI / Cutoff);
        _output = Network(Features, Features / 2, 1);
        _layers = [.. Enumerable.Range(0, Layers).Select(_ => new Layer(this))];
    }

    public List<Tensor> Weights { get; } = [];

    /// <summary>With the neighbour list, which a user would have to build.</summary>
    public Input Prepare(QdfMolecule[] molecules)
    {
        int[] starts = Offsets.Of(molecules, molecule => molecule.AtomCount);
        (int I, int J)[] links =
        [
            .. from m in Enumerable.Range(0, molecules.Length)
            let ends = EdgeList.Of(molecules[m], Cutoff, ThreadTeam.Alone).Ends
            from link in Enumerable.Range(0, ends.Length)
            orderby m, ends[link]
            select (starts[m] + ends[link], starts[m] + ends[link ^ 1]),
        ];
        QdfAtom[] atoms = [.. molecules.SelectMany(molecule => molecule.Atoms)];
        return new Input(
            molecules.Length,
            atoms
                .SelectMany(atom => new[] { (float)atom.X, (float)atom.Y, (float)atom.Z })
                .ToArray()
                .ToTensor(_device, atoms.Length, 3),
            Array.ConvertAll(atoms, atom => atom.AtomicNumber).ToTensor(_device),
            starts.GroupOfEachRow().ToTensor(_device),
            Array.ConvertAll(links, link => link.I).ToTensor(_device),
            Array.ConvertAll(links, link => link.J).ToTensor(_device)
        );
    }

    public Tensor Energies(Input input, Tensor positions)
    {
        Tensor r = positions.index_select(0, input.J) - positions.index_select(0, input.I),
            d = r.norm(1, keepdim: true);
        Tensor radial = (d * _frequencies).sin() / d,
            fading = 0.5 * ((d * (Math.PI / Cutoff)).cos() + 1),
            direction = (r / d).unsqueeze(2);
        Tensor s = _embedding.index_select(0, input.Numbers),
            v = zeros(s.size(0), 3, Features, device: _device);
        foreach (Layer layer in _layers)
        {
            // Temporaries are freed layer by layer, as Python would free them.
            using var scope = NewDisposeScope();
            Tensor[] message = (layer.Send(s).index_select(0, input.J) * (layer.Filter(radial) * fading)).split(
                Features,
                1
            );
            Tensor vectors = (message[1].unsqueeze(1) * direction).addcmul_(
                message[2].unsqueeze(1),
                v.index_select(0, input.J),
                1
            );
            (s, v) = (s.index_add(0, input.I, message[0], 1), v.index_add(0, input.I, vectors, 1));

            Tensor[] mixed = layer.Mix(v).split(Features, 2);
            Tensor[] gates = layer.Update(cat([s, (mixed[1].square().sum(1) + 1e-8).sqrt()], 1)).split(Features, 1);
            (s, v) = scope.MoveToOuter(
                s + gates[0] + (gates[1] * (mixed[0] * mixed[1]).sum(1)),
                v + (gates[2].unsqueeze(1) * mixed[0])
            );
        }

        return zeros(input.Count, 1, device: _device).index_add(0, input.Molecules, _output(s), 1);
    }

    private Tensor Weight(Tensor initial)
    {
        Weights.Add(initial.to(_device));
        return Weights[^1];
    }

    private Func<Tensor, Tensor> Linear(int inputs, int outputs, bool biased = true)
    {
        Tensor weight = Weight(randn(outputs, inputs) * (0.5 / Math.Sqrt(inputs)));
        Tensor? bias = biased ? Weight(zeros(outputs)) : null;
        return x => nn.functional.linear(x, weight, bias);
    }

    private Func<Tensor, Tensor> Network(int inputs, int hidden, int outputs)
    {
        (Func<Tensor, Tensor> first, Func<Tensor, Tensor> second) = (Linear(inputs, hidden), Linear(hidden, outputs));
        return x => second(nn.functional.silu(first(x)));
    }

    /// <summary>A link carries a message from atom J to atom I.</summary>
    internal sealed record Input(int Count, Tensor Positions, Tensor Numbers, Tensor Molecules, Tensor I, Tensor J);

    private sealed class Layer(Painn model)
    {
        public Func<Tensor, Tensor> Send { get; } = model.Network(Features, Features, 3 * Features);

        public Func<Tensor, Tensor> Filter { get; } = model.Linear(Radials, 3 * Features);

        public Func<Tensor, Tensor> Mix { get; } = model.Linear(Features, 2 * Features, biased: false);

        public Func<Tensor, Tensor> Update { get; } = model.Network(2 * Features, Features, 3 * Features);
    }
}
