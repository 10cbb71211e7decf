using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Pair;

/// <summary>
/// Neighbouring Gaussians are nearly collinear, which makes gradient descent on C crawl. While Pair trains, it therefore
/// learns C' in C = PC', where P whitens F, and its first layer sees F minus its mean.
/// </summary>
internal sealed class BasisWhitening : IWhitening
{
    public const string Matrix = "matrix";
    public const string Mean = "mean";

    private const int SampleAtoms = 6000;
    private const double EigenvalueFloor = 1e-5;

    /// <summary>P = (the covariance of F + a floor)^(-1/2), and the mean of F.</summary>
    public Dictionary<string, WeightArray> Measure(Network network, IReadOnlyList<QdfMolecule> molecules)
    {
        using var scope = NewDisposeScope();
        int stride = (int)Math.Max(1, molecules.Sum(molecule => (long)molecule.AtomCount) / SampleAtoms);
        PointSet[] sets =
            [.. WithEveryElement([.. molecules.Where((_, m) => m % stride == 0)], molecules).Select(m => network.Field(m).Points)];
        Tensor f = ((PairNetwork)network).Basis(sets).cpu().to_type(ScalarType.Float64);
        long points = Math.Max(1, f.size(0));
        Tensor mean = f.sum(dim: 0) / points, centred = f - mean;
        (Tensor values, Tensor vectors) = linalg.eigh(centred.t().mm(centred) / points, 'L');
        Tensor matrix = (vectors * (values + EigenvalueFloor).rsqrt()).mm(vectors.t());
        return new() { [Matrix] = ToArray(matrix), [Mean] = ToArray(mean) };
    }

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

    // The functions of an element that the sample missed would have no variance, and be amplified by the floor's inverse root.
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

    private static void ShiftBias(Dictionary<string, WeightArray> weights, Tensor psi) =>
        weights["W_functional.0.bias"] =
            ToArray(ToTensor(weights["W_functional.0.bias"]) + ToTensor(weights["W_functional.0.weight"]).mv(psi));

    private static Tensor ToTensor(WeightArray array) => array.Values.ToTensor(CPU, array.Shape).to_type(ScalarType.Float64);

    private static WeightArray ToArray(Tensor tensor) => new(tensor.shape, tensor.to_type(ScalarType.Float32).ToFloats());
}
