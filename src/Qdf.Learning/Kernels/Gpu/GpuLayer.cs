using Qdf.Learning.Kernels.Gpu.Code;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>One layer: libtorch's matrix product, and one kernel for all that follows it.</summary>
internal sealed class GpuLayer(GpuKernels owner, Tensor x, Layer layer) : GpuOperation(owner)
{
    private Tensor? _product,
        _kinds;

    private float Scale => layer.Activation == Activation.ResidualSilu ? Layer.ResidualScale : 1;

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        Tensor dz = _product ?? gradient;
        if (_product is not null)
        {
            Gpu.Launch(new ActivationSlopeKernel(Units(dz), Gpu.Floats(gradient), Scale), x.size(0), (int)dz.size(1));
        }

        Tensor ByInput(Tensor weight) =>
            layer.Activation == Activation.ResidualSilu ? gradient.addmm(dz, weight, beta: Scale) : dz.mm(weight);
        Tensor ByBias(Tensor bias) => _kinds is null ? dz.sum(dim: 0) : zeros_like(bias).AddRows(_kinds, dz);
        Tensor? dx = x.requires_grad ? ByInput(layer.InputsFirst ? layer.Weight.t() : layer.Weight) : null,
            dWeight = layer.Weight.requires_grad ? (layer.InputsFirst ? x.t().mm(dz) : dz.t().mm(x)) : null;
        return layer.Bias is null ? [dx, dWeight] : [dx, dWeight, layer.Bias.requires_grad ? ByBias(layer.Bias) : null];
    }

    public override void Dispose()
    {
        _product?.Dispose();
        base.Dispose();
    }

    protected override Tensor Result(bool keep)
    {
        Tensor product = x.mm(layer.InputsFirst ? layer.Weight : layer.Weight.t());
        if (layer is { Activation: Activation.None, Bias: null })
        {
            return product;
        }

        _kinds = layer.Kinds?.ToTensor(Gpu.Device);
        _product = keep && layer.Activation != Activation.None ? product : null;
        Tensor y = _product is null ? product : empty_like(product);
        Gpu.Launch(
            new ActivationKernel(Units(product), Gpu.Floats(x), Gpu.Floats(y), Scale),
            y.size(0),
            (int)y.size(1)
        );
        return y;
    }

    private Units Units(Tensor product) =>
        new(Gpu.Floats(product), Gpu.Floats(layer.Bias), Gpu.Indices(_kinds), (int)product.size(1), layer.Activation);
}
