using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Models;

/// <summary>
/// Neighbouring Gaussians are nearly collinear, which makes gradient descent on C crawl. Training therefore learns
/// C' in C = PC', where P whitens F. A stored model does without it.
/// </summary>
/// <param name="Centres">Whether the first layer sees F minus its mean.</param>
/// <param name="Floor">From the eigenvalues of the covariance, what is added to each.</param>
internal sealed record BasisWhitening(bool Centres, Func<Tensor, Tensor> Floor)
{
    public const string Matrix = "matrix";
    public const string Mean = "mean";

    private const int SampleAtoms = 6000;

    /// <summary>C, as [types, N], from the weights of a stored model or of one in training.</summary>
    public static Tensor Coefficients(WeightTensors weights, WeightTensors? whitening, IKernels kernels) =>
        whitening is null
            ? weights["coefficient.weight"]
            : kernels.Layers(whitening[Matrix], [new Layer(weights["coefficient.weight"]) { InputsFirst = true }]);

    /// <summary>P = (the covariance of F + a floor)^(-1/2), and the mean of F.</summary>
    public Dictionary<string, WeightArray> Measure(Network network, IReadOnlyList<QdfMolecule> molecules)
    {
        using var scope = NewDisposeScope();
        int stride = (int)Math.Max(1, molecules.Sum(molecule => (long)molecule.AtomCount) / SampleAtoms);
        PointSet[] sets =
        [
            .. WithEveryElement([.. molecules.Where((_, m) => m % stride == 0)], molecules)
                .Select(m => network.Field(m).Points),
        ];
        Tensor f = ((FieldNetwork)network).Functions(sets).cpu().to_type(ScalarType.Float64);
        long points = Math.Max(1, f.size(0));
        Tensor mean = Centres ? f.sum(dim: 0) / points : zeros(f.size(1), f.dtype),
            centred = f - mean;
        (Tensor values, Tensor vectors) = linalg.eigh(centred.t().mm(centred) / points, 'L');
        Tensor matrix = (vectors * (values + Floor(values)).rsqrt()).mm(vectors.t());
        return new() { [Matrix] = ToArray(matrix), [Mean] = ToArray(mean) };
    }

    /// <summary>Turns training weights into those of a stored model with the same output.</summary>
    public void Fold(Dictionary<string, WeightArray> weights, IReadOnlyDictionary<string, WeightArray> whitening)
    {
        using var scope = NewDisposeScope();
        Tensor c = ToTensor(whitening[Matrix]).mm(ToTensor(weights["coefficient.weight"]));
        weights["coefficient.weight"] = ToArray(c);
        ShiftBias(weights, -ToTensor(whitening[Mean]).matmul(c));
    }

    public void Unfold(Dictionary<string, WeightArray> weights, IReadOnlyDictionary<string, WeightArray> whitening)
    {
        using var scope = NewDisposeScope();
        Tensor c = ToTensor(weights["coefficient.weight"]);
        weights["coefficient.weight"] = ToArray(linalg.solve(ToTensor(whitening[Matrix]), c));
        ShiftBias(weights, ToTensor(whitening[Mean]).matmul(c));
    }

    // The functions of an element that the sample missed would have no variance, and be amplified by the floor's
    // inverse root.
    private static List<QdfMolecule> WithEveryElement(List<QdfMolecule> sample, IReadOnlyList<QdfMolecule> molecules)
    {
        const int ForAMissedElement = 8;
        static IEnumerable<int> ElementsOf(QdfMolecule molecule) => molecule.Atoms.Select(atom => atom.AtomicNumber);
        foreach (int missed in molecules.SelectMany(ElementsOf).Except(sample.SelectMany(ElementsOf)).ToArray())
        {
            sample.AddRange(molecules.Where(molecule => ElementsOf(molecule).Contains(missed)).Take(ForAMissedElement));
        }

        return sample;
    }

    private void ShiftBias(Dictionary<string, WeightArray> weights, Tensor psi)
    {
        if (Centres)
        {
            weights["W_functional.0.bias"] = ToArray(
                ToTensor(weights["W_functional.0.bias"]) + ToTensor(weights["W_functional.0.weight"]).mv(psi)
            );
        }
    }

    private static Tensor ToTensor(WeightArray array) =>
        array.Values.ToTensor(CPU, array.Shape).to_type(ScalarType.Float64);

    private static WeightArray ToArray(Tensor tensor) =>
        new(tensor.shape, tensor.to_type(ScalarType.Float32).ToFloats());
}
