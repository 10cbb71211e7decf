using Qdf.Chemistry;
using Qdf.Learning.Kernels;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Benchmarks;

/// <summary>
/// The peer learning energies and forces by second derivatives and Adam, from ready batches and without validation.
/// </summary>
internal sealed class PainnTrainingContender : IContender
{
    private readonly Painn _model;
    private readonly Painn.Input[] _batches;
    private readonly WeightBank _bank;
    private int _steps;

    public PainnTrainingContender(Device device, IReadOnlyList<QdfMolecule> molecules, int batchSize)
    {
        _model = new Painn(device);
        _batches = [.. molecules.Take(1024).Chunk(batchSize).Select(_model.Prepare)];

        // The weights share one buffer, so that Adam takes as few calls as PyTorch's does.
        Tensor all = Joined(_model.Weights);
        long[] sizes = [.. _model.Weights.Select(weight => weight.NumberOfElements)];
        foreach ((Tensor weight, Tensor part) in _model.Weights.Zip(all.split(sizes)))
        {
            weight.set_(part.view(weight.shape)).requires_grad_();
        }

        _bank = new WeightBank(all, ones_like(all), zeros_like(all), zeros_like(all), null);
    }

    public long Run(CancellationToken stop)
    {
        TorchRuntime.UseThreads(Environment.ProcessorCount);
        long done = 0;
        while (!stop.IsCancellationRequested)
        {
            // The time does not depend on the labels, so they are zero.
            using var scope = NewDisposeScope();
            Painn.Input input = _batches[_steps++ % _batches.Length];
            Tensor positions = input.Positions.detach().requires_grad_(),
                energies = _model.Energies(input, positions);
            Tensor slopes = autograd.grad([energies.sum()], [positions], retain_graph: true, create_graph: true)[0];
            Tensor gradient = Joined(
                autograd.grad([energies.square().mean() + slopes.square().mean()], _model.Weights)
            );
            TensorOptimizer.Update(
                [new WeightUpdate(_bank, gradient, _steps, Rate: 1e-4, Decay: 0)],
                new UpdateRule(Beta2: 0.999, MaxGradientNorm: double.PositiveInfinity, AverageRate: 1)
            );
            done += input.Count;
        }

        // This also waits for the device.
        return _bank.Values.ToFloats().All(float.IsFinite)
            ? done
            : throw new InvalidOperationException("PaiNN diverged.");
    }

    public void Dispose() => _bank.Dispose();

    private static Tensor Joined(IEnumerable<Tensor> tensors) => cat([.. tensors.Select(tensor => tensor.flatten())]);
}
