using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Qdf.Chemistry;
using Qdf.Learning.Families.Script;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Prediction;

/// <summary>
/// Runs a TorchScript potential. Its forward takes atomic numbers [B, N], positions [B, N, 3] in Å and total charges
/// [B], and returns energies [B] in eV, forces [B, N, 3] and, if it has them, atomic charges [B, N].
/// </summary>
internal sealed class ScriptInference : IInference, IDisposable
{
    // Such potentials often pair every atom with every other.
    private const int BatchAtoms = 600;

    private readonly jit.ScriptModule _script;
    private readonly Compute _compute;

    public ScriptInference(byte[] file, Compute compute)
    {
        using var scope = compute.Enter();
        (_script, _compute) = (jit.load(file, compute.Device), compute);
        _script.eval();
    }

    /// <summary>The atomic numbers in its buffer "elements", or null if it has none.</summary>
    public int[]? Elements
    {
        get
        {
            using var scope = _compute.Enter();
            Tensor? numbers = _script
                .named_attributes(recurse: false)
                .FirstOrDefault(entry => entry.name == "elements")
                .buffer;
            return numbers is null ? null : Array.ConvertAll(Numbers(numbers), number => (int)number);
        }
    }

    /// <summary>The last line of libtorch's message before its stack of C++ calls, which names the cause.</summary>
    public static string Cause(Exception failure) =>
        failure
            .Message.Split("Exception raised from")[0]
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .LastOrDefault("");

    public Func<MoleculePrediction[]> Start(
        IReadOnlyList<QdfMolecule> molecules,
        Output[] extras,
        CancellationToken cancellation
    ) =>
        extras.Contains(Output.Descriptor)
            ? throw ScriptFamily.Cannot("give descriptors")
            : () => Predict(molecules, cancellation);

    public void Dispose() => _script.Dispose();

    private static double[] Numbers(Tensor tensor) =>
        [.. tensor.detach().cpu().to_type(ScalarType.Float64).flatten().data<double>()];

    private static QdfException? Blame(QdfMolecule molecule, Exception failure) =>
        Halving.OutOfMemory(molecule, failure)
        ?? (
            failure is ExternalException or InvalidDataException
                ? new QdfException(
                    LearningErrors.TorchScriptFailed,
                    $"The TorchScript model fails on '{molecule.Id}': {Cause(failure)}",
                    molecule.Source
                )
                : null
        );

    // Single precision keeps its digits only near the origin.
    private static IEnumerable<QdfPoint> Offsets(QdfMolecule molecule) =>
        molecule.Atoms.Select(atom => atom.Position - molecule.Atoms[0].Position);

    // ∂E/∂strain = −Σ x ⊗ F, for a molecule.
    private static ImmutableArray<double> Virial(QdfMolecule molecule, ImmutableArray<QdfPoint> forces)
    {
        QdfPoint Row(Func<QdfPoint, double> axis) =>
            Offsets(molecule).Zip(forces, (x, force) => -axis(x) * force).Aggregate((a, b) => a + b);
        return [.. QdfPoint.ToComponents([Row(x => x.X), Row(x => x.Y), Row(x => x.Z)])];
    }

    // A batch has molecules of one size, so that none is padded.
    private MoleculePrediction[] Predict(IReadOnlyList<QdfMolecule> molecules, CancellationToken cancellation)
    {
        var predictions = new MoleculePrediction[molecules.Count];
        foreach (IGrouping<int, int> size in Enumerable.Range(0, molecules.Count).GroupBy(m => molecules[m].AtomCount))
        {
            foreach (int[] places in size.Chunk(Math.Max(1, BatchAtoms / size.Key)))
            {
                cancellation.ThrowIfCancellationRequested();
                MoleculePrediction[] found = Halving.Run(Array.ConvertAll(places, m => molecules[m]), Forward, Blame);
                places.Zip(found).ToList().ForEach(pair => predictions[pair.First] = pair.Second);
            }
        }

        return predictions;
    }

    private MoleculePrediction[] Forward(QdfMolecule[] batch)
    {
        using var scope = _compute.Enter();
        using var recording = enable_grad();
        (int count, int atoms, Device device) = (batch.Length, batch[0].AtomCount, _compute.Device);
        int[] numbers = [.. batch.SelectMany(molecule => molecule.Atoms).Select(atom => atom.AtomicNumber)];
        float[] positions = [.. QdfPoint.ToComponents(batch.SelectMany(Offsets)).Select(x => (float)x)];
        object result = _script.call(
            numbers.ToTensor(device).view(count, atoms),
            positions.ToTensor(device, count, atoms, 3),
            Array.ConvertAll(batch, molecule => (float)molecule.Charge).ToTensor(device)
        );

        double[][] Rows(int place, params long[] shape) =>
            result is ITuple { Length: 2 or 3 } parts && parts[place] is Tensor part && part.shape.SequenceEqual(shape)
                ? [.. Numbers(part).Chunk((int)part.NumberOfElements / count)]
                : throw new InvalidDataException(
                    "forward must return a tuple of energies [B], forces [B, N, 3] and perhaps charges [B, N]."
                );

        (double[][] energies, double[][] components) = (Rows(0, count), Rows(1, count, atoms, 3));
        double[][]? charges = result is ITuple { Length: 3 } ? Rows(2, count, atoms) : null;
        return
        [
            .. from m in Enumerable.Range(0, count)
            let forces = QdfPoint.FromComponents(components[m])
            select new MoleculePrediction(energies[m])
            {
                Forces = forces,
                Virial = Virial(batch[m], forces),
                Charges = charges?[m].ToImmutableArray(),
            },
        ];
    }
}
