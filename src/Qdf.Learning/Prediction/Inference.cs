using System.Collections.Immutable;
using Qdf.Chemistry;
using Qdf.Learning.Families.General;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Prediction;

/// <summary>Runs a network over any number of molecules without gradients, in batches of bounded size.</summary>
internal sealed class Inference(Network network, Compute compute, Calibration? calibration = null) : IInference
{
    /// <summary>The head in a <see cref="SolvatedNetwork"/>, whose interval joins that of the energy.</summary>
    public QdfModel? Solvent { get; init; }

    /// <summary>The same network on kernels that share out each operation, for one large structure.</summary>
    public Network? ForLarge { get; init; }

    // A larger molecule is a batch of its own.
    private readonly int _batchAtoms = compute.SavesCalls ? 4096 : network.Architecture.Family.BatchAtoms;

    /// <summary>For training, which cannot go on without a molecule's answer.</summary>
    public MoleculePrediction[] Predict(
        IReadOnlyList<QdfMolecule> molecules,
        CancellationToken cancellation,
        params Output[] extras
    ) =>
        Array.ConvertAll(Start(molecules, extras, cancellation)(), found =>
            found.Problem is null ? found : throw found.Problem
        );

    public Func<MoleculePrediction[]> Start(
        IReadOnlyList<QdfMolecule> molecules,
        Output[] extras,
        CancellationToken cancellation
    )
    {
        extras = Array.FindAll(extras, output => output != Output.Charges || network.Architecture.HasCharges);
        Output[] outputs =
        [
            Output.Values,
            .. calibration is null ? [] : new[] { Output.Sums },
            .. Solvent?.Calibration is null ? [] : new[] { Output.SolvationSums },
            .. extras,
        ];
        Range[] batches = [.. Batches(molecules)];
        var predictions = new MoleculePrediction[molecules.Count];
        MoleculePrediction[] Forward(QdfMolecule[] batch)
        {
            (Network used, int threads) =
                ForLarge is not null && batch[0].AtomCount > _batchAtoms
                    ? (ForLarge, compute.Sharers / batches.Length)
                    : (network, 1);
            var fields = new MoleculeField[batch.Length];
            compute.Team.For(batch.Length, m => fields[m] = used.Field(batch[m]));
            Dictionary<Output, float[][]> rows = Read(used, threads, new Batch(fields), outputs);
            return [.. batch.Select((molecule, m) => Describe(molecule, output => rows.GetValueOrDefault(output)?[m]))];
        }

        void Run(int n)
        {
            cancellation.ThrowIfCancellationRequested();
            Halving
                .Run([.. molecules.Take(batches[n])], Forward, Halving.OutOfMemory)
                .CopyTo(predictions.AsSpan(batches[n]));
        }

        // A lone batch stays with the caller, whose kernels then share it out.
        Action finish = compute.Team.Start(batches.Length, Run, shared: compute.Sharers > 1 && batches.Length > 1);
        return () =>
        {
            finish();
            return predictions;
        };
    }

    private IEnumerable<Range> Batches(IReadOnlyList<QdfMolecule> molecules)
    {
        // Smaller ones if a thread would otherwise have none.
        long limit = Math.Min(
            _batchAtoms,
            (molecules.Sum(molecule => (long)molecule.AtomCount) + compute.Sharers - 1) / compute.Sharers
        );
        for (int first = 0, end = 1; first < molecules.Count; first = end++)
        {
            for (
                long atoms = molecules[first].AtomCount;
                end < molecules.Count && (atoms += molecules[end].AtomCount) <= limit;

            )
            {
                end++;
            }

            yield return first..end;
        }
    }

    private Dictionary<Output, float[][]> Read(Network used, int threads, Batch batch, Output[] outputs)
    {
        using var scope = compute.Enter(threads);
        using var recording = set_grad_enabled(Array.Exists(outputs, output => output.IsDerivative));
        Packet packet = compute.Pack(() => used.Arrays(batch, null));
        packet.Send(compute.Device);
        using IDisposable open = packet.Open();
        ForwardPass pass = used.Forward(batch);
        return outputs
            .Distinct()
            .ToDictionary(
                output => output,
                output =>
                {
                    float[] values = output.Read(pass).ToFloats();
                    int[] starts = output.PerAtom ? batch.AtomStarts : [.. Enumerable.Range(0, batch.Count + 1)];
                    int width = values.Length / starts[^1];
                    return starts.Zip(starts[1..], (first, end) => values[(first * width)..(end * width)]).ToArray();
                }
            );
    }

    private MoleculePrediction Describe(QdfMolecule molecule, Func<Output, float[]?> read)
    {
        Architecture architecture = network.Architecture;
        double scale = architecture.ForceTarget is int t ? architecture.Targets[t].Scale : 0;
        double[]? widths = calibration?.HalfWidths(read(Output.Sums)!, molecule, architecture.Targets);
        double? solvation = SolvationWidth(molecule, read(Output.SolvationSums));
        if ((widths, solvation, architecture.ForceTarget) is (not null, double more, int energy))
        {
            widths[energy] = double.Hypot(widths[energy], more);
        }

        return new MoleculePrediction(InUnits(read(Output.Values)!, molecule))
        {
            Uncertainties = widths,
            SolvationUncertainty = solvation,
            Sums = read(Output.Sums),
            Descriptor = read(Output.Descriptor),
            Charges = read(Output.Charges)?.Select(charge => (double)charge).ToImmutableArray(),
            DensityError = (read(Output.DensityError) ?? read(Output.RoughDensityError)) is [float share]
                ? (architecture.DensityTarget!.Value, 100.0 * share)
                : null,
            Forces = read(Output.Forces) is { } forces
                ? QdfPoint.FromComponents(Array.ConvertAll(forces, force => scale * force))
                : null,

            // Its antisymmetric part is only rounding.
            Virial = read(Output.Virials) is { } w
                ? [.. w.Select((value, n) => scale * (value + w[(n % 3 * 3) + (n / 3)]) / 2)]
                : null,
        };
    }

    // In the unit of the model's energy.
    private double? SolvationWidth(QdfMolecule molecule, float[]? sums) =>
        (Solvent, network.Architecture.ForceTarget) is ({ Calibration: { } known } head, int energy)
            ? known.HalfWidths(sums!, molecule, head.Targets)[0]
                * EnergyUnits.Factor(head.Targets[0].Unit, network.Architecture.Targets[energy].Unit)
            : null;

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
