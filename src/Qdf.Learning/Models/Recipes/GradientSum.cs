using static TorchSharp.torch;

namespace Qdf.Learning.Models.Recipes;

/// <summary>The gradients and the values that a loss finds on one thread.</summary>
internal sealed class GradientSum(Tensor[] parameters)
{
    private readonly int[] _learned =
    [
        .. Enumerable.Range(0, parameters.Length).Where(n => parameters[n].requires_grad),
    ];

    /// <summary>One for each parameter, or null where nothing reached it.</summary>
    public Tensor?[] Gradients { get; } = new Tensor?[parameters.Length];

    public List<(string Name, Tensor Value)> Values { get; } = [];

    public IEnumerable<Tensor> Tensors => Gradients.OfType<Tensor>().Concat(Values.Select(entry => entry.Value));

    public void Report(string name, Tensor value) => Values.Add((name, value.detach()));

    /// <summary>
    /// Adds the gradient of Σ factors × output, and returns its gradient in each of <paramref name="inputs"/> too.
    /// </summary>
    public Tensor[] Add(Tensor output, Tensor factors, params Tensor[] inputs)
    {
        Tensor[] wanted = [.. _learned.Select(n => parameters[n]), .. inputs];
        IList<Tensor> found = autograd.grad([output], wanted, [factors], allow_unused: true);
        var gradients = new Tensor?[parameters.Length];
        foreach ((int n, Tensor gradient) in _learned.Zip(found))
        {
            gradients[n] = gradient.IsInvalid ? null : gradient;
        }

        Add(gradients);
        return [.. found.Skip(_learned.Length)];
    }

    private void Add(Tensor?[] gradients)
    {
        for (int n = 0; n < gradients.Length; n++)
        {
            Gradients[n] =
                Gradients[n] is { } sum && gradients[n] is { } more ? sum + more : Gradients[n] ?? gradients[n];
        }
    }
}
