using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Prediction;

/// <summary>Runs a network over any number of molecules without gradients, in batches of bounded size.</summary>
internal sealed class Inference(Network network, Compute compute)
{
    // Keeps a batch's activations in the processor's cache. A larger molecule is a batch of its own.
    private readonly int _batchAtoms = compute.Device.type != TorchSharp.DeviceType.CPU ? 4096 : network is GridNetwork ? 64 : 1024;

    /// <summary>[molecule][target], in the targets' units.</summary>
    public double[][] Predict(IReadOnlyList<QdfMolecule> molecules, CancellationToken cancellation)
    {
        Architecture architecture = network.Architecture;
        float[][] outputs = Rows(molecules, network.Output, cancellation);
        double[][] values = new double[outputs.Length][];
        for (int m = 0; m < values.Length; m++)
        {
            values[m] = new double[outputs[m].Length];
            for (int t = 0; t < values[m].Length; t++)
            {
                QdfTarget target = architecture.Targets[t];
                values[m][t] = (target.Scale * outputs[m][t]) + architecture.Baseline(target, molecules[m]);
            }
        }

        return values;
    }

    /// <summary>The row that <paramref name="function"/> gives for each molecule.</summary>
    public float[][] Rows(IReadOnlyList<QdfMolecule> molecules, Func<Batch, Tensor> function, CancellationToken cancellation)
    {
        var rows = new List<float[]>(molecules.Count);
        while (rows.Count < molecules.Count)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = rows.Count, count = 1;
            for (int atoms = molecules[first].AtomCount; first + count < molecules.Count && (atoms += molecules[first + count].AtomCount) <= _batchAtoms;)
            {
                count++;
            }

            var fields = new MoleculeField[count];
            compute.Team.For(count, m => fields[m] = network.Field(molecules[first + m]));
            using var scope = compute.Enter();
            using var noGradient = no_grad();
            float[] values = function(new Batch(fields)).ToFloats();
            rows.AddRange(values.Chunk(values.Length / count));
        }

        return [.. rows];
    }
}
