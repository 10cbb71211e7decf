using Qdf.Learning.Fields;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>The seam in plain tensor operations, for any device. Nothing here reads a value back from the device.</summary>
internal sealed class TensorKernels : IKernels
{
    public Tensor Basis(OrbitalBasis basis, IReadOnlyList<PointSet> sets, Tensor zeta)
    {
        using var scope = NewDisposeScope();
        Device device = zeta.device;
        var entries = new BasisEntries(basis, sets);
        int elements = basis.Starts.Length - 1, width = basis.Widest;

        // Every element gets a row of the same width; the surplus columns are dropped at the end.
        int[] slots = [.. from e in Enumerable.Range(0, elements) from k in Enumerable.Range(0, width) select Math.Min(basis.Starts[e] + k, basis.Starts[e + 1] - 1)];
        int[] used = [.. from e in Enumerable.Range(0, elements) from k in Enumerable.Range(0, basis.Starts[e + 1] - basis.Starts[e]) select (e * width) + k];
        Tensor element = entries.Element.ToTensor(device);
        Tensor power = Array.ConvertAll(slots, type => basis.Functions[type].Q - 1f).ToTensor(device, elements, width).Rows(element);
        Tensor exponent = zeta.Rows(slots.ToTensor(device)).view(elements, width).Rows(element);

        Tensor d = entries.Distance.ToTensor(device).clamp_min(1e-20).unsqueeze(1);
        Tensor envelope = (1 - (d / basis.Cutoff).square()).square();
        Tensor phi = exp((power * d.log()) - (exponent * d.square())) * envelope;
        if (basis.NormalizedOnGrid)
        {
            Tensor atom = entries.Atom.ToTensor(device);
            Tensor squares = phi.square() * entries.OnGrid.ToTensor(device).unsqueeze(1);
            Tensor lengths = zeros(entries.Atoms, width, device: device).AddRows(atom, squares);
            phi *= (lengths + 1e-24).rsqrt().Rows(atom);
        }

        Tensor sums = zeros((long)entries.Points * elements, width, device: device).AddRows(entries.PointAndElement.ToTensor(device), phi).view(entries.Points, elements * width);
        return (used.Length == slots.Length ? sums : sums.gather(1, used.ToTensor(device).expand(entries.Points, -1))).MoveToOuterDisposeScope();
    }

    public Tensor Layers(Tensor x, IReadOnlyList<Layer> layers, int[]? groups = null)
    {
        using var scope = NewDisposeScope();
        foreach ((Tensor weight, Tensor? bias, Activation activation) in layers)
        {
            Tensor z = weight.dim() == 2 ? nn.functional.linear(x, weight, bias) : ByGroup(x, weight, bias, groups ?? [0, (int)x.shape[0]]);
            x = activation switch
            {
                Activation.Relu => z.threshold(0, 0),
                Activation.Silu => nn.functional.silu(z),
                Activation.ResidualSilu => Layer.ResidualScale * (x + nn.functional.silu(z)),
                _ => z,
            };
        }

        return x.MoveToOuterDisposeScope();
    }

    public Tensor Gram(Tensor x, int[] groups)
    {
        Tensor padded = Pad(x, groups).Padded;
        return bmm(padded.transpose(1, 2), padded);
    }

    public Tensor Combine(SparseRows matrix, Tensor x, Tensor? onto = null)
    {
        using var scope = NewDisposeScope();
        Tensor terms = x.Rows(matrix.Columns.ToTensor(x.device)) * matrix.Values.ToTensor(x.device).unsqueeze(1);
        onto ??= zeros(matrix.Rows, x.shape[1], device: x.device);
        return onto.AddRows(matrix.Starts.GroupOfEachRow().ToTensor(x.device), terms).MoveToOuterDisposeScope();
    }

    public Tensor Shells(GaussianShells shells, Tensor distances, Tensor weights, int[]? slots, int slotCount)
    {
        using var scope = NewDisposeScope();
        Tensor offsets = distances - shells.Centres.ToTensor(distances.device);
        return SumInto(slots, slotCount, weights * exp(-shells.Sharpness * offsets.square())).MoveToOuterDisposeScope();
    }

    public Tensor Products(SparseProducts products, Tensor x, Tensor? y = null, Tensor? factors = null, Tensor? onto = null)
    {
        using var scope = NewDisposeScope();
        Tensor[] Blocks(Tensor? matrix, int[]? rows, int width) =>
            matrix is null ? [] : (rows is null ? matrix : matrix.Rows(rows.ToTensor(matrix.device))).split(width, 1);

        Tensor[] xs =
            Blocks(x, products.X, products.Channels), ys = Blocks(y, products.Y, products.Channels), fs = Blocks(factors, null, 1);
        Tensor Value(ProductTerm term)
        {
            Tensor value = term.Y is int block ? xs[term.X] * ys[block] : xs[term.X];
            return term.Factor is int factor ? value * fs[factor] : value;
        }

        IEnumerable<Tensor> blocks = products.Terms.GroupBy(term => term.To).OrderBy(sum => sum.Key)
            .Select(sum => sum.Select(Value).Aggregate((a, b) => a + b));
        Tensor sums = SumInto(products.To, products.Rows, cat([.. blocks], 1));
        return (onto is null ? sums : onto + sums).MoveToOuterDisposeScope();
    }

    public void Update(IReadOnlyList<WeightUpdate> weights, UpdateRule rule)
    {
        using var scope = NewDisposeScope();
        using var noGradient = no_grad();
        Tensor? clip = double.IsFinite(rule.MaxGradientNorm)
            ? (rule.MaxGradientNorm / (stack(weights.Select(weight => weight.Gradient.norm())).norm() + 1e-6)).clamp_max(1)
            : null;
        foreach (WeightUpdate weight in weights)
        {
            Tensor gradient = clip is null ? weight.Gradient : weight.Gradient * clip;
            Tensor step = weight.Variance is null ? Muon(weight, gradient) : Adam(weight, weight.Variance, gradient, rule.Beta2);
            if (weight.Decay > 0)
            {
                weight.Value.mul_(1 - (weight.Rate * weight.Decay));
            }

            weight.Value.add_(step, -weight.Rate);
            weight.Average?.mul_(1 - rule.AverageRate).add_(weight.Value, rule.AverageRate);
        }
    }

    private static Tensor SumInto(int[]? places, int count, Tensor rows) =>
        places is null ? rows : zeros(count, rows.size(1), rows.dtype, rows.device).AddRows(places.ToTensor(rows.device), rows);

    private static Tensor Adam(WeightUpdate weight, Tensor variance, Tensor gradient, double beta2)
    {
        weight.Momentum.mul_(UpdateRule.Beta1).add_(gradient, 1 - UpdateRule.Beta1);
        variance.mul_(beta2).addcmul_(gradient, gradient, 1 - beta2);
        Tensor spread = (variance / (1 - Math.Pow(beta2, weight.Step))).sqrt_().add_(UpdateRule.Epsilon);
        return (weight.Momentum / spread).div_(1 - Math.Pow(UpdateRule.Beta1, weight.Step));
    }

    private static Tensor Muon(WeightUpdate weight, Tensor gradient)
    {
        weight.Momentum.mul_(UpdateRule.MuonMomentum).add_(gradient);
        Tensor x = gradient.add(weight.Momentum, UpdateRule.MuonMomentum);
        x /= x.norm() + UpdateRule.Epsilon;
        foreach ((float a, float b, float c) in UpdateRule.NewtonSchulz)
        {
            Tensor gram = x.t().mm(x);
            x = x.addmm(x, gram.addmm(gram, gram, b, c), a, 1);
        }

        return x.mul_(UpdateRule.MuonScale(x.shape[0], x.shape[1]));
    }

    private static Tensor ByGroup(Tensor x, Tensor weight, Tensor? bias, int[] groups)
    {
        (Tensor padded, Tensor places) = Pad(x, groups);
        Tensor z = bmm(padded, weight).flatten(0, 1).Rows(places);
        return bias is null ? z : z + bias;
    }

    // [groups, longest group, columns] with zeros after each group's rows, and where each row went.
    private static (Tensor Padded, Tensor Places) Pad(Tensor x, int[] groups)
    {
        int count = groups.Length - 1;
        int longest = Enumerable.Range(0, count).Max(g => groups[g + 1] - groups[g]);
        Tensor places = groups.GroupOfEachRow().Select((g, row) => (g * longest) + row - groups[g]).ToArray().ToTensor(x.device);
        Tensor padded = zeros((long)count * longest, x.shape[1], device: x.device).AddRows(places, x);
        return (padded.view(count, longest, x.shape[1]), places);
    }
}
