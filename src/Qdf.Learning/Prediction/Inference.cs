using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Prediction;

/// <summary>Runs a network over any number of molecules without gradients, in batches of bounded size.</summary>
internal sealed class Inference(Network network, Compute compute, Calibration? calibration = null)
{
    // A larger molecule is a batch of its own.
    private readonly int _batchAtoms = compute.Device.type == TorchSharp.DeviceType.CPU ? network.Architecture.Family.BatchAtoms : 4096;

    /// <param name="extras">What to give besides the values.</param>
    public MoleculePrediction[] Predict(IReadOnlyList<QdfMolecule> molecules, CancellationToken cancellation, params Output[] extras)
    {
        Output[] outputs = [Output.Values, .. calibration is null ? [] : new[] { Output.Sums }, .. extras];
        var predictions = new List<MoleculePrediction>(molecules.Count);
        while (predictions.Count < molecules.Count)
        {
            cancellation.ThrowIfCancellationRequested();
            Batch batch = NextBatch(molecules, predictions.Count);
            Dictionary<Output, float[][]> rows = Read(batch, outputs);
            for (int m = 0; m < batch.Count; m++)
            {
                QdfMolecule molecule = batch.Fields[m].Molecule;
                predictions.Add(new MoleculePrediction(InUnits(rows[Output.Values][m], molecule))
                {
                    Uncertainties = calibration?.HalfWidths(rows[Output.Sums][m], molecule.AtomCount, network.Architecture.Targets),
                    Sums = rows.GetValueOrDefault(Output.Sums)?[m],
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
            int width = values.Length / batch.Count;
            return Enumerable.Range(0, batch.Count).Select(m => values[(m * width)..((m + 1) * width)]).ToArray();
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
