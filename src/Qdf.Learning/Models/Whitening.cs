using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Models;

/// <summary>
/// Neighbouring Gaussians are nearly collinear, which makes gradient descent on C crawl. While Pair trains, it therefore
/// learns C' in C = PC', where P whitens F, and its first layer sees F minus its mean. A stored model needs neither.
/// </summary>
internal sealed class Whitening(IReadOnlyDictionary<string, WeightArray> arrays, Device device) : IDisposable
{
    private const double EigenvalueFloor = 1e-5;

    public WeightTensors Tensors { get; } = new(arrays, device);

    public Tensor Matrix => Tensors["matrix"];

    public Tensor Mean => Tensors["mean"];

    /// <summary>P = (the covariance of F + a floor)^(-1/2), and the mean of F.</summary>
    public static Dictionary<string, WeightArray> Measure(Tensor f)
    {
        using var scope = NewDisposeScope();
        f = f.cpu().to_type(ScalarType.Float64);
        long points = Math.Max(1, f.size(0));
        Tensor mean = f.sum(dim: 0) / points, centred = f - mean;
        (Tensor values, Tensor vectors) = linalg.eigh(centred.t().mm(centred) / points, 'L');
        return new() { ["matrix"] = ToArray((vectors * (values + EigenvalueFloor).rsqrt()).mm(vectors.t())), ["mean"] = ToArray(mean) };
    }

    /// <summary>Turns training weights into those of a stored model with the same output.</summary>
    public static void Fold(Dictionary<string, WeightArray> weights, IReadOnlyDictionary<string, WeightArray> whitening)
    {
        using var scope = NewDisposeScope();
        Tensor c = ToTensor(whitening["matrix"]).mm(ToTensor(weights["coefficient.weight"]));
        weights["coefficient.weight"] = ToArray(c);
        ShiftBias(weights, -ToTensor(whitening["mean"]).matmul(c));
    }

    /// <summary>The reverse of <see cref="Fold"/>.</summary>
    public static void Unfold(Dictionary<string, WeightArray> weights, IReadOnlyDictionary<string, WeightArray> whitening)
    {
        using var scope = NewDisposeScope();
        Tensor c = ToTensor(weights["coefficient.weight"]);
        weights["coefficient.weight"] = ToArray(linalg.solve(ToTensor(whitening["matrix"]), c));
        ShiftBias(weights, ToTensor(whitening["mean"]).matmul(c));
    }

    public void Dispose() => Tensors.Dispose();

    private static void ShiftBias(Dictionary<string, WeightArray> weights, Tensor psi) =>
        weights["W_functional.0.bias"] = ToArray(ToTensor(weights["W_functional.0.bias"]) + ToTensor(weights["W_functional.0.weight"]).mv(psi));

    private static Tensor ToTensor(WeightArray array) => array.Values.ToTensor(CPU, array.Shape).to_type(ScalarType.Float64);

    private static WeightArray ToArray(Tensor tensor) => new(tensor.shape, tensor.to_type(ScalarType.Float32).ToFloats());
}
