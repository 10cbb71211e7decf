using Qdf.Learning.Kernels;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Kernels;

public sealed class AsOneTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_plain_operation_on_a_kernels_result_is_refused(bool comesLast)
    {
        using var compute = Compute.For("cpu", 1);
        using var scope = compute.Enter();
        (IKernels kernels, Tensor x) = (compute.Kernels, ones(2, 3, requires_grad: true));
        Tensor[] Operations()
        {
            Tensor plain = kernels.Add(x, x).tanh();
            return [comesLast ? plain : kernels.Add(plain, x)];
        }

        Assert.Throws<InvalidOperationException>(() => kernels.AsOne(Operations));
        Assert.Throws<InvalidOperationException>(() => kernels.AsOne(Operations));
    }

    [Fact]
    public void A_plain_operation_on_an_input_keeps_its_gradient()
    {
        using var compute = Compute.For("cpu", 1);
        using var scope = compute.Enter();
        (IKernels kernels, Tensor x) = (compute.Kernels, ones(1, 2, requires_grad: true));

        Tensor y = kernels.AsOne(() => [kernels.Add(3 * x, kernels.Add(x, x))])[0];

        Assert.Equal([5f, 5f], autograd.grad([y.sum()], [x])[0].ToFloats());
    }
}
