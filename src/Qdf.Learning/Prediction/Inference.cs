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
    // A larger molecule is a batch of its own.
    private readonly int _batchAtoms = compute.Device.type == TorchSharp.DeviceType.CPU ? network.Architecture.Family.BatchAtoms : 4096;

    /// <param name="extras">What to give besides the values.</param>
    public MoleculePrediction[] Predict(IReadOnlyList<QdfMolecule> molecules, CancellationToken cancellation, params Output[] extras)
    {
        var predictions = new List<MoleculePrediction>(molecules.Count);
        while (predictions.Count < molecules.Count)
        {
            cancellation.ThrowIfCancellationRequested();
            Batch batch = NextBatch(molecules, predictions.Count);
            Dictionary<Output, float[][]> rows = Read(batch, [Output.Values, .. extras]);
            for (int m = 0; m < batch.Count; m++)
            {
                predictions.Add(new MoleculePrediction(InUnits(rows[Output.Values][m], batch.Fields[m].Molecule))
                {
                    Descriptor = rows.GetValueOrDefault(Output.Descriptor)?[m],
                });
            }
        }

        return [.. predictions];
    }

    private Batch NextBatch(IReadOnlyList<QdfMolecule> molecules, int first)
    {
        int count = 1, atoms = molecules[first].AtomCount;
        while (first + count < molecules.Count && (atoms += molecules[first + count].AtomCount) <= _batchAtoms)
        {
            count++;
        }

        var fields = new MoleculeField[count];
        compute.Team.For(count, m => fields[m] = network.Field(molecules[first + m]));
        return new Batch(fields);
    }

    private Dictionary<Output, float[][]> Read(Batch batch, Output[] outputs)
    {
        using var scope = compute.Enter();
        using var noGradient = no_grad();
        ForwardPass pass = network.Forward(batch);
        return outputs.Distinct().ToDictionary(output => output, output =>
        {
            float[] values = output.Read(pass).ToFloats();
            return values.Chunk(values.Length / batch.Count).ToArray();
        });
    }

    private double[] InUnits(float[] outputs, QdfMolecule molecule)
    {
        double[] values = new double[outputs.Length];
        for (int t = 0; t < values.Length; t++)
        {
            QdfTarget target = network.Architecture.Targets[t];
            values[t] = (target.Scale * outputs[t]) + network.Architecture.Baseline(target, molecule);
        }

        return values;
    }
}
