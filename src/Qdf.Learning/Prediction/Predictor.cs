using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Families.General;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Prediction;

/// <summary>A model's ρ, predicted V and, on request, Ψ (points × N) on a list of points.</summary>
internal sealed record FieldValues(float[] Density, float[] Potential, float[]? Orbitals);

/// <summary>A model loaded onto one device or several. Use it from one thread at a time.</summary>
internal sealed class Predictor : IDisposable
{
    private const int PointsPerPass = 16384;

    private readonly Compute _compute;
    private readonly WeightTensors _weights;
    private readonly Architecture _architecture;
    private readonly IInference _own;
    private readonly IInference _inference;
    private readonly (Architecture Architecture, WeightTensors Weights)? _solvent;
    private readonly Predictor[] _others;

    /// <param name="devices">Their names, with commas between them.</param>
    public Predictor(QdfModel model, string devices = "auto", int? threads = null)
        : this(model, Computes(model, devices.Split(',', StringSplitOptions.TrimEntries), threads)) { }

    /// <summary>Takes over <paramref name="computes"/> and disposes of them.</summary>
    public Predictor(QdfModel model, params Compute[] computes)
    {
        (_compute, _architecture) = (computes[0], model.Architecture());
        _weights = new WeightTensors(model.Weights, _compute.Device) { AreFixed = true };
        Inference Of(Func<IKernels, Network> build, QdfModel? solvent = null) =>
            new(build(Kernels), _compute, model.Calibration) { ForLarge = build(_compute.Kernels), Solvent = solvent };
        _own = model.Script is { } file
            ? new ScriptInference(file, _compute)
            : Of(kernels => _architecture.Build(kernels, _weights));
        IInference solvated = _own;
        if (model.Solvent is { } head)
        {
            (Architecture shape, WeightTensors weights) = (
                head.Architecture(),
                new(head.Weights, _compute.Device) { AreFixed = true }
            );
            _solvent = (shape, weights);
            solvated = Of(
                kernels => new SolvatedNetwork(_architecture, _weights, new HeadNetwork(shape, kernels, weights)),
                head
            );
        }

        _others = Array.ConvertAll(computes[1..], other => new Predictor(model, other));
        _inference = SharedInference.Of([solvated, .. _others.Select(other => other._inference)]);
        InGas = SharedInference.Of([_own, .. _others.Select(other => other._own)]);
    }

    /// <summary>The model without its solvent.</summary>
    public IInference InGas { get; }

    /// <summary>The threads, for work between predictions.</summary>
    public ThreadTeam Team => _compute.Team;

    private IKernels Kernels => _compute.KernelsFor(_architecture.Family.SharesMolecules);

    /// <summary>Why the model cannot take the molecule, or null. The other methods throw it.</summary>
    public QdfException? Check(QdfMolecule molecule) =>
        _architecture.Check(molecule) ?? _solvent?.Architecture.Check(molecule);

    public MoleculePrediction[] Predict(
        IReadOnlyList<QdfMolecule> molecules,
        CancellationToken cancellation,
        params Output[] extras
    ) => _inference.Start(molecules, extras, cancellation)();

    /// <inheritdoc cref="IInference.Start"/>
    public Func<MoleculePrediction[]> Start(
        IReadOnlyList<QdfMolecule> molecules,
        Output[] extras,
        CancellationToken cancellation
    ) => _inference.Start(molecules, extras, cancellation);

    /// <summary>
    /// For a model with a field. The density would sum to the electron count over the model's own points.
    /// </summary>
    public FieldValues Evaluate(
        QdfMolecule molecule,
        IReadOnlyList<QdfPoint> points,
        bool orbitals,
        CancellationToken cancellation
    )
    {
        var network = (FieldNetwork)Build();
        int n = network.Architecture.Settings.Dimension,
            done = 0;
        float[]? kept = orbitals ? new float[checked(points.Count * n)] : null;
        var values = new FieldValues(new float[points.Count], new float[points.Count], kept);
        foreach (QdfPoint[] part in points.Chunk(PointsPerPass))
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = _compute.Enter();
            using var noGradient = no_grad();
            (Tensor psi, Tensor potential) = network.Evaluate(molecule, part);
            psi.square().sum(1).ToFloats().CopyTo(values.Density, done);
            potential.ToFloats().CopyTo(values.Potential, done);
            if (values.Orbitals is not null)
            {
                psi.ToFloats().CopyTo(values.Orbitals, done * n);
            }

            done += part.Length;
        }

        return values;
    }

    /// <summary>For a model that was trained on densities.</summary>
    public AnalyticDensity Density(QdfMolecule molecule)
    {
        using var scope = _compute.Enter();
        using var noGradient = no_grad();
        Network network = Build();
        Lobe[] lobes =
        [
            .. System.Runtime.InteropServices.MemoryMarshal.Cast<float, Lobe>(
                network.Forward(new Batch([network.Field(molecule)])).Density!.Value.Lobes.ToFloats()
            ),
        ];
        QdfTarget target = _architecture.Targets[_architecture.DensityTarget!.Value];
        return Array.TrueForAll(lobes, lobe => float.IsFinite(lobe.Centre.Length() + lobe.K + lobe.A + lobe.Trace))
            ? new AnalyticDensity(
                molecule,
                Array.ConvertAll(_architecture.ElementsOf(molecule), e => target.ElementTerms[e]),
                lobes
            )
            : throw new QdfException(
                LearningErrors.DensityUnavailable,
                $"The model's density of '{molecule.Id}' is not finite.",
                molecule.Source
            );
    }

    public void Dispose()
    {
        Array.ForEach(_others, other => other.Dispose());
        (_own as IDisposable)?.Dispose();
        _solvent?.Weights.Dispose();
        _weights.Dispose();
        _compute.Dispose();
    }

    private static Compute[] Computes(QdfModel model, string[] devices, int? threads)
    {
        // Before any thread starts, in case one is missing.
        Array.ForEach(devices, device => Gpus.Here.Named(device));

        // A script runs on libtorch's threads.
        KernelPath path = model.Script is null ? KernelPath.Auto : KernelPath.Tensor;
        int each = Math.Max(1, (threads ?? Environment.ProcessorCount) / devices.Length);
        return Array.ConvertAll(devices, device => Compute.For(device, each, path));
    }

    private Network Build() => _architecture.Build(Kernels, _weights);
}
