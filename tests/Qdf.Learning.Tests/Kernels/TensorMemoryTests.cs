using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Kernels;

public sealed class TensorMemoryTests
{
    [Fact]
    public void A_transposed_or_repeated_tensor_has_an_address_only_once_it_is_packed()
    {
        using var scope = NewDisposeScope();
        Tensor rows = ones(2, 3);

        Assert.Same(rows, rows.Packed());
        foreach (Tensor view in new[] { rows.t(), ones(1, 1).expand(3, 2) })
        {
            Assert.Throws<InvalidOperationException>(() => view.Address());
            Assert.Equal([2, 1], view.Packed().stride());
            Assert.Equal([3, 2], view.Sizes());
            Assert.Equal((6, 2), (view.Count(), view.Columns()));
        }
    }
}
