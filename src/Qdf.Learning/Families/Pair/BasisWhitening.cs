using Qdf.Chemistry;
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
        IEnumerable<QdfMolecule> sample = molecules.Where((_, m) => m % stride == 0);
        Tensor f = ((PairNetwork)network).Basis([.. sample.Select(molecule => network.Field(molecule).Points)]).cpu().to_type(ScalarType.Float64);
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

    private static void ShiftBias(Dictionary<string, WeightArray> weights, Tensor psi) =>
        weights["W_functional.0.bias"] =
            ToArray(ToTensor(weights["W_functional.0.bias"]) + ToTensor(weights["W_functional.0.weight"]).mv(psi));

    private static Tensor ToTensor(WeightArray array) => array.Values.ToTensor(CPU, array.Shape).to_type(ScalarType.Float64);

    private static WeightArray ToArray(Tensor tensor) => new(tensor.shape, tensor.to_type(ScalarType.Float32).ToFloats());
}
