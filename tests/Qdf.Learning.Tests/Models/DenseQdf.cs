using Qdf.Chemistry;
using Qdf.Learning.Families.Grid;
using Qdf.Learning.Fields;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Models;

/// <summary>One molecule as the authors preprocess it: a distance for every point and every basis function.</summary>
internal sealed record DenseMolecule(Tensor Distances, Tensor Types, Tensor Q, Tensor Potential, double Electrons);

/// <summary>
/// The published model step by step: one block-diagonal matrix a batch, every normalisation, both networks on every
/// point. It is the oracle of the fast form and the benchmark's baseline, and shares no tensor code with the product.
/// </summary>
internal sealed class DenseQdf(QdfModel model, ScalarType type)
{
    private const double FarAway = 1e6;

    private readonly QdfSettings _settings = model.Configuration;
    private readonly BasisFunction[] _types = SplitValenceBasis.For(model.Configuration, model.Elements).Functions;

    public Dictionary<string, TorchSharp.Modules.Parameter> Weights { get; } =
        model.Weights.ToDictionary(
            weight => weight.Key,
            weight => nn.Parameter(tensor(weight.Value.Values, weight.Value.Shape).to_type(type))
        );

    public DenseMolecule Prepare(QdfMolecule molecule)
    {
        using var scope = NewDisposeScope();
        static Tensor Coordinates(IEnumerable<QdfPoint> points) =>
            tensor(points.SelectMany(point => new[] { point.X, point.Y, point.Z }).ToArray()).view(-1, 3);
        var functions = (
            from atom in molecule.Atoms.Index()
            from function in _types.Index()
            where function.Item.Element == atom.Item.Element
            select (Atom: (long)atom.Index, Type: (long)function.Index, Q: (double)function.Item.Q)
        ).ToArray();

        Tensor points = Coordinates(AtomGrid.Of(molecule, _settings.Radius, _settings.Interval));
        Tensor d = (points.unsqueeze(1) - Coordinates(molecule.Atoms.Select(atom => atom.Position)))
            .square()
            .sum(2)
            .sqrt();
        d = d.masked_fill(d.eq(0), FarAway);
        Tensor charges = tensor(molecule.Atoms.Select(atom => (double)atom.AtomicNumber).ToArray());
        return new DenseMolecule(
            d.index_select(1, tensor(functions.Select(function => function.Atom).ToArray()))
                .to_type(type)
                .MoveToOuterDisposeScope(),
            tensor(functions.Select(function => function.Type).ToArray()).MoveToOuterDisposeScope(),
            tensor(functions.Select(function => function.Q).ToArray()).to_type(type).MoveToOuterDisposeScope(),
            (-exp(-d.square()).mv(charges)).to_type(type).MoveToOuterDisposeScope(),
            charges.sum().item<double>()
        );
    }

    public Tensor Energy(DenseMolecule[] batch)
    {
        Tensor h = Orbitals(batch);
        for (int l = 0; l < _settings.FunctionalLayers; l++)
        {
            h = Linear($"W_functional.{l}", h).relu();
        }

        Tensor[] molecules = h.split([.. batch.Select(molecule => molecule.Distances.size(0))]);
        return Linear(
            "W_property",
            stack(molecules.Select(points => model.Targets[0].GrowsWithSize ? points.sum(dim: 0) : points.mean([0])))
        );
    }

    public Tensor PotentialLoss(DenseMolecule[] batch)
    {
        Tensor h = Linear("W_density", Orbitals(batch).square().sum(1, keepdim: true));
        for (int l = 0; l < _settings.HkLayers; l++)
        {
            h = Linear($"W_HK.{l}", h).relu();
        }

        return nn.functional.mse_loss(
            Linear("W_potential", h).squeeze(1),
            cat([.. batch.Select(molecule => molecule.Potential)])
        );
    }

    public Tensor Orbitals(DenseMolecule[] batch)
    {
        long[] points = [.. batch.Select(molecule => molecule.Distances.size(0))],
            functions = [.. batch.Select(molecule => molecule.Distances.size(1))];
        Tensor d = full(points.Sum(), functions.Sum(), FarAway, type);
        for (int m = 0; m < batch.Length; m++)
        {
            d.narrow(0, points[..m].Sum(), points[m])
                .narrow(1, functions[..m].Sum(), functions[m])
                .copy_(batch[m].Distances);
        }

        Tensor q = cat([.. batch.Select(molecule => molecule.Q)]);
        Tensor zeta = Weights["zeta.weight"]
            .flatten()
            .index_select(0, cat([.. batch.Select(molecule => molecule.Types)]));
        Tensor phi = d.pow(q - 1) * exp(-zeta * d.square());
        phi = _settings.BasisNormalization == BasisNormalization.Grid ? UnitColumns(phi) : phi / Norm(q, zeta);

        Tensor c = cat([
            .. batch.Select(molecule => UnitColumns(Weights["coefficient.weight"].index_select(0, molecule.Types))),
        ]);
        return cat([
            .. phi.mm(c)
                .split(points)
                .Zip(batch, (psi, molecule) => Math.Sqrt(molecule.Electrons / _settings.Dimension) * UnitColumns(psi)),
        ]);
    }

    /// <summary>The two alternating updates. A parameter without a gradient takes no step.</summary>
    public void Train(optim.Optimizer optimizer, DenseMolecule[] batch, Tensor labels)
    {
        foreach (
            Func<Tensor> loss in new[]
            {
                () => nn.functional.mse_loss(Energy(batch), labels),
                () => PotentialLoss(batch),
            }
        )
        {
            using var scope = NewDisposeScope();
            loss().backward();
            optimizer.step();
            foreach (Tensor weight in Weights.Values)
            {
                weight.grad = null;
            }
        }
    }

    private static Tensor UnitColumns(Tensor x) => x / x.norm(0, keepdim: true).clamp_min(1e-12);

    // The length of D^(q-1) exp(-ζD²) over the real line, from the gamma function where the product uses a double
    // factorial.
    private static Tensor Norm(Tensor q, Tensor zeta) => ((q - 0.5).lgamma().exp() / (2 * zeta).pow(q - 0.5)).sqrt();

    private Tensor Linear(string name, Tensor x) =>
        nn.functional.linear(x, Weights[$"{name}.weight"], Weights[$"{name}.bias"]);
}
