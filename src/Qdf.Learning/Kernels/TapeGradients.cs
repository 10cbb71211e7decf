using Qdf.Learning.Kernels.Fused;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>
/// The gradient so far of each value of a <see cref="Tape"/>. It sums in place and frees early, so that little memory
/// is in use and stays in the cache.
/// </summary>
/// <param name="borrowed">Autograd's own tensors, which must neither change nor be freed.</param>
internal sealed class TapeGradients(List<Tensor> values, Tensor[] borrowed)
{
    private readonly Tensor?[] _sums = new Tensor?[values.Count];

    /// <summary>Null if nothing has reached it.</summary>
    public Tensor? Of(int value) => _sums[value];

    /// <summary>The sum so far, for the caller to add to, in the shape of the value or of a view of it.</summary>
    public Tensor Open(int value, Tensor like)
    {
        Tensor? sum = _sums[value];
        return (_sums[value] = sum is null ? Zeros(like) : Shaped(IsBorrowed(sum) ? sum.clone() : sum, like))!;
    }

    /// <summary>The whole gradient of a result.</summary>
    public Tensor Take(int value) =>
        _sums[value] is { } sum && sum.Columns() == values[value].Columns() ? sum : Open(value, values[value]);

    /// <summary>Takes the part over.</summary>
    public void Add(int value, Tensor? part)
    {
        if (part is not null && _sums[value] is not null)
        {
            Open(value, part).add_(part);
            Free(part);
        }

        _sums[value] ??= part;
    }

    public void Free(Tensor gradient) => (IsBorrowed(gradient) ? null : gradient)?.Dispose();

    private static Tensor Zeros(Tensor like) =>
        like.device_type == TorchSharp.DeviceType.CPU ? Fresh.Zeros(like.Sizes()) : zeros_like(like);

    private static Tensor Shaped(Tensor sum, Tensor like)
    {
        if (sum.Columns() == like.Columns())
        {
            return sum;
        }

        using (sum)
        {
            return sum.view(like.Sizes());
        }
    }

    private bool IsBorrowed(Tensor gradient) => borrowed.Contains(gradient, ReferenceEqualityComparer.Instance);
}
