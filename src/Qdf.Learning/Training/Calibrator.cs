using Qdf.Chemistry;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>Finds a trained network's <see cref="Calibration"/>. It sees no test molecule.</summary>
internal sealed class Calibrator(Network network, Compute compute, CancellationToken cancellation)
{
    private const double Coverage = 0.9;
    private const int MostTrainingMolecules = 20_000;

    // λ, over the mean eigenvalue of XᵀX.
    private const double Ridge = 1e-3;

    private readonly Architecture _architecture = network.Architecture;
    private readonly Inference _inference = new(network, compute);

    public Calibration Calibrate(TrainingData data)
    {
        Random random = Randomness.For(_architecture.Settings.Seed, Randomness.Purpose.Calibration);
        LabelledMolecule[] sample = [.. data.Train];
        random.Shuffle(sample);
        MoleculePrediction[] training = Predict(sample.Take(MostTrainingMolecules), random);
        int largest = data.Train.Max(example => example.Molecule.AtomCount);
        var unscaled = new Calibration(Whitening(training), largest, [.. data.Targets.Select(_ => 1.0)]);

        MoleculePrediction[] validation = Predict(data.Validation, random);
        double[][] ratios =
        [
            .. data.Validation.Zip(validation, (example, prediction) =>
                unscaled
                    .HalfWidths(prediction.Sums!, example.Molecule, _architecture.Targets)
                    .Select((width, t) => Math.Abs(prediction.Values[t] - example.Labels[t]) / width)
                    .ToArray()
            ),
        ];
        return unscaled with
        {
            Factors = [.. data.Targets.Select((_, t) => Quantile([.. ratios.Select(row => row[t])]))],
        };
    }

    // The conformal rank, which allows for the set being finite. Fewer than nine values cannot promise 90%, and give
    // their largest.
    private static double Quantile(double[] values) =>
        values.Order().ElementAt(Math.Min(values.Length, (int)Math.Ceiling(Coverage * (values.Length + 1))) - 1);

    // A model that is meant for rough geometries is calibrated on such.
    private MoleculePrediction[] Predict(IEnumerable<LabelledMolecule> examples, Random random)
    {
        IEnumerable<QdfMolecule> molecules = examples.Select(example =>
            GeometryNoise.Applies(_architecture, example.Molecule)
                ? GeometryNoise.Disturb(example.Molecule, _architecture.Settings.GeometryNoise, random)
                : example.Molecule
        );
        return _inference.Predict([.. molecules], cancellation, Output.Sums);
    }

    private WeightArray Whitening(MoleculePrediction[] training)
    {
        using var scope = compute.Enter();
        int width = training[0].Sums!.Length;
        float[] rows = [.. training.SelectMany(prediction => prediction.Sums!)];
        Tensor x = rows.ToTensor(CPU, training.Length, width).to_type(ScalarType.Float64);
        Tensor gram = x.t().mm(x) / training.Length;
        gram += ((Ridge * gram.trace() / width) + 1e-30) * eye(width, dtype: ScalarType.Float64);
        return new WeightArray(
            [width, width],
            linalg.inv(linalg.cholesky(gram)).tril().to_type(ScalarType.Float32).ToFloats()
        );
    }
}
