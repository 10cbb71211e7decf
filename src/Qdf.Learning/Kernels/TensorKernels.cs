using Qdf.Learning.Fields;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>
/// The seam in plain tensor operations, for any device. Nothing here reads a value back from the device.
/// </summary>
internal sealed class TensorKernels : IKernels
{
    public Tensor Basis(OrbitalBasis basis, IReadOnlyList<PointSet> sets, Tensor zeta, Tensor? mean = null) =>
        Basis(BasisEntries.Of(basis, sets), zeta, mean);

    public static Tensor Basis(BasisEntries entries, Tensor zeta, Tensor? mean)
    {
        using var scope = NewDisposeScope();
        (Device device, OrbitalBasis basis) = (zeta.device, entries.Basis);
        int elements = basis.Starts.Length - 1,
            width = basis.Widest;
        bool hasRepeats = entries.Used.Length < entries.Types.Length;
        Tensor Column(BatchArray<float> values) => values.ToTensor(device, values.Length, 1);

        // φ = D^(q − 1) exp(−ζD²) times the envelope, as one exponential.
        Tensor element = entries.Element.ToTensor(device),
            power = entries.Powers.ToTensor(device, elements, width).Rows(element);
        Tensor exponent = (hasRepeats ? zeta.Rows(entries.Types.ToTensor(device)) : zeta)
            .view(elements, width)
            .Rows(element);
        Tensor phi = exp(
            Column(entries.LogEnvelope).addcmul(power, Column(entries.LogDistance), 1)
                + (exponent * Column(entries.MinusSquare))
        );
        if (basis.NormalizedOnGrid)
        {
            Tensor lengths = SumInto(entries.Atom, entries.Atoms, phi.square() * Column(entries.OnGrid));
            phi *= (lengths + 1e-24).rsqrt().Rows(entries.Atom.ToTensor(device));
        }

        Tensor sums = SumInto(entries.PointAndElement, entries.Points * elements, phi)
            .view(entries.Points, elements * width);
        sums = hasRepeats ? sums.gather(1, entries.Used.ToTensor(device).expand(entries.Points, -1)) : sums;
        return (mean is null ? sums : sums - mean).MoveToOuterDisposeScope();
    }

    public Tensor Layers(Tensor x, IReadOnlyList<Layer> layers, int[]? groups = null)
    {
        using var scope = NewDisposeScope();
        foreach (Layer layer in layers)
        {
            Tensor? bias = layer.Kinds is null ? layer.Bias : layer.Bias!.Rows(layer.Kinds.ToTensor(x.device));
            Tensor z =
                layer.Weight.dim() == 2
                    ? Affine(x, layer with { Bias = bias })
                    : ByGroup(x, layer.Weight, bias, groups!);
            x = layer.Activation switch
            {
                Activation.Relu => z.threshold(0, 0),
                Activation.Silu => nn.functional.silu(z),
                Activation.ResidualSilu => Layer.ResidualScale * (x + nn.functional.silu(z)),
                _ => z,
            };
        }

        return x.MoveToOuterDisposeScope();
    }

    public Tensor Bounded(Tensor x) => x * (1 + (x.square().sum(1, keepdim: true) / x.size(1))).rsqrt();

    public Tensor Gram(Tensor x, int[] groups)
    {
        Tensor padded = Pad(x, groups).Padded;
        return bmm(padded.transpose(1, 2), padded);
    }

    public Tensor Combine(SparseRows matrix, Tensor x, Tensor? onto = null)
    {
        using var scope = NewDisposeScope();
        Tensor terms =
            matrix.TakesRowsInOrder && matrix.Columns.Length == x.size(0)
                ? x
                : x.Rows(matrix.Columns.ToTensor(x.device));
        terms = matrix.IsUnweighted ? terms : terms * matrix.Values.ToTensor(x.device, matrix.Values.Length, 1);
        onto ??= zeros(matrix.Rows, x.shape[1], device: x.device);
        return onto.AddRows(matrix.RowOfEachEntry.ToTensor(x.device), terms).MoveToOuterDisposeScope();
    }

    public Tensor Shells(GaussianShells shells, Tensor distances, Tensor weights, BatchArray<int>? slots, int slotCount)
    {
        using var scope = NewDisposeScope();
        Tensor offsets = distances - shells.Centres.ToTensor(distances.device);
        return SumInto(slots, slotCount, weights * exp(-shells.Sharpness * offsets.square())).MoveToOuterDisposeScope();
    }

    public Tensor Products(
        SparseProducts products,
        Tensor x,
        Tensor? y = null,
        Tensor? factors = null,
        Tensor? onto = null,
        Tensor? through = null
    )
    {
        using var scope = NewDisposeScope();
        Tensor[] Blocks(Tensor? matrix, BatchArray<int>? rows, int width) =>
            matrix is null ? [] : (rows is null ? matrix : matrix.Rows(rows.ToTensor(matrix.device))).split(width, 1);

        x = through is null ? x : Affine(x, new Layer(through));
        Tensor[] xs = Blocks(x, products.X, products.Channels),
            ys = Blocks(y, products.Y, products.Channels),
            fs = Blocks(factors, null, 1);
        static Tensor[] Pick(Tensor[] blocks, int? block) => block is int n ? [blocks[n]] : [];
        Tensor Value(ProductTerm term) =>
            Pick(xs, term.X).Concat(Pick(ys, term.Y)).Concat(Pick(fs, term.Factor)).Aggregate((a, b) => a * b);

        Tensor[] blocks =
        [
            .. products
                .Terms.GroupBy(term => term.To)
                .OrderBy(sum => sum.Key)
                .Select(sum => sum.Select(Value).Aggregate((a, b) => a + b)),
        ];
        Tensor sums = SumInto(products.To, products.Rows, blocks is [Tensor only] ? only : cat(blocks, 1));
        return (onto is null ? sums : onto + sums).MoveToOuterDisposeScope();
    }

    public Tensor Lobes(Tensor lobes, int[] starts, PointCloud points)
    {
        // Every lobe meets every point of a piece, so pieces bound the memory.
        const int PointsAPiece = 4096;
        using var scope = NewDisposeScope();
        Tensor blocks = points.Coordinates.ToTensor(lobes.device, points.BlockStarts[^1], 3, PointCloud.BlockSize);
        Tensor r = blocks.transpose(1, 2).reshape(points.Count, 1, 3);
        IEnumerable<Tensor> pieces =
            from m in Enumerable.Range(0, starts.Length - 1)
            let own = r.narrow(
                0,
                points.BlockStarts[m] * PointCloud.BlockSize,
                (points.BlockStarts[m + 1] - points.BlockStarts[m]) * PointCloud.BlockSize
            )
            from piece in own.split(PointsAPiece)
            select SumOfLobes(lobes.narrow(0, starts[m], starts[m + 1] - starts[m]), piece);
        return cat([.. pieces]).MoveToOuterDisposeScope();
    }

    public void Update(IReadOnlyList<WeightUpdate> updates, UpdateRule rule) => TensorOptimizer.Update(updates, rule);

    private static Tensor SumOfLobes(Tensor lobes, Tensor r)
    {
        using var scope = NewDisposeScope();
        Tensor[] part = lobes.split([3, 1, 1, 3, 6], 1),
            s = part[4].split(1, 1);
        Tensor u = part[1] * (r - part[0]);
        Tensor Square(params Tensor[] vector) => (cat(vector, 1) * u).sum(2).square();
        Tensor squares =
            (part[2].squeeze(1) + (part[3] * u).sum(2)).square()
            + Square(s[0], s[3], s[4])
            + Square(s[3], s[1], s[5])
            + Square(s[4], s[5], s[2]);
        return (squares * exp(-u.square().sum(2))).sum(1, keepdim: true).MoveToOuterDisposeScope();
    }

    private static Tensor SumInto(BatchArray<int>? places, int count, Tensor rows) =>
        places is null
            ? rows
            : zeros(count, rows.size(1), rows.dtype, rows.device).AddRows(places.ToTensor(rows.device), rows);

    private static Tensor Affine(Tensor x, Layer layer)
    {
        Tensor matrix = layer.InputsFirst ? layer.Weight : layer.Weight.t();
        return layer.Bias is null ? x.mm(matrix) : layer.Bias.addmm(x, matrix);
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
        Tensor places = groups
            .GroupOfEachRow()
            .Select((g, row) => (g * longest) + row - groups[g])
            .ToArray()
            .ToTensor(x.device);
        Tensor padded = zeros((long)count * longest, x.shape[1], device: x.device).AddRows(places, x);
        return (padded.view(count, longest, x.shape[1]), places);
    }
}
