using static TorchSharp.torch;

namespace Qdf.Learning.Models.Recipes;

/// <summary>The gradients and the values that a loss finds on one thread.</summary>
internal sealed class GradientSum(Tensor[] parameters)
{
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
        IList<Tensor> found = autograd.grad([output], [.. parameters, .. inputs], [factors], allow_unused: true);
        Add([.. found.Take(parameters.Length).Select(gradient => gradient.IsInvalid ? null : gradient)]);
        return [.. found.Skip(parameters.Length)];
    }

    public void Add(Tensor?[] gradients)
    {
        for (int n = 0; n < gradients.Length; n++)
        {
            Gradients[n] =
                Gradients[n] is { } sum && gradients[n] is { } more ? sum + more : Gradients[n] ?? gradients[n];
        }
    }
}
