using Qdf.Chemistry;

namespace Qdf.Learning.Models;

/// <summary>A change of coordinates that speeds learning. A stored model does without it.</summary>
internal interface IWhitening
{
    Dictionary<string, WeightArray> Measure(Network network, IReadOnlyList<QdfMolecule> molecules);

    /// <summary>Turns training weights into those of a stored model with the same output.</summary>
    void Fold(Dictionary<string, WeightArray> weights, IReadOnlyDictionary<string, WeightArray> whitening);

    /// <summary>The reverse of <see cref="Fold"/>.</summary>
    void Unfold(Dictionary<string, WeightArray> weights, IReadOnlyDictionary<string, WeightArray> whitening);
}
