using System.Collections.Immutable;
using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Training;

/// <summary>What of an initial model still applies to new elements and targets.</summary>
internal sealed class Inheritance(QdfModel initial, string[] elements, QdfTarget[] targets, QdfSettings settings)
{
    private static readonly int[] NobleGases = [2, 10, 18, 36, 54, 86, 118];

    /// <summary>
    /// The initial model's target of this name, in the new unit and over the new elements, if its output still applies.
    /// </summary>
    public QdfTarget? Target(QdfTarget target)
    {
        QdfTarget? old = Predecessor(target);
        if (
            old is null
            || EnergyUnits.Factor(old.Unit, target.Unit) is not double factor
            || (settings.Pooling != Pooling.Auto && old.GrowsWithSize != target.GrowsWithSize)
        )
        {
            return null;
        }

        double Term(string element) =>
            initial.Elements.IndexOf(element) is >= 0 and int e ? factor * old.ElementTerms[e] : 0;
        return target with
        {
            GrowsWithSize = old.GrowsWithSize,
            Scale = factor * old.Scale,
            ElementTerms = old.ElementTerms.IsEmpty ? [] : [.. elements.Select(Term)],
            HasForces = target.HasForces || (old.HasForces && !targets.Any(other => other.HasForces)),
            HasCharges = target.HasCharges || old.HasCharges,
            AtomEnergies = old.AtomEnergies.ToImmutableSortedDictionary(atom => atom.Key, atom => factor * atom.Value),
        };
    }

    /// <summary>Copies tensors whole, or row by row where rows stand for elements or targets.</summary>
    public void CopyWeights(Architecture architecture, Dictionary<string, WeightArray> weights)
    {
        Dictionary<string, ParameterSpec> oldSpecs = initial.Architecture().Specs.ToDictionary(spec => spec.Name);
        Dictionary<string, string> kept = targets
            .Where(target => Target(target) is not null)
            .ToDictionary(
                target => target.Name.ToUpperInvariant(),
                target => Predecessor(target)!.Name.ToUpperInvariant()
            );
        foreach (ParameterSpec spec in architecture.Specs.Where(spec => oldSpecs.ContainsKey(spec.Name)))
        {
            float[] from = initial.Weights[spec.Name].Values,
                to = weights[spec.Name].Values;
            IReadOnlyList<RowKey> rows = spec.RowKeys ?? [default];
            List<RowKey> oldRows = [.. oldSpecs[spec.Name].RowKeys ?? [default]];
            int width = to.Length / rows.Count;
            foreach (
                (int row, RowKey key) in rows.Index()
                    .Where(entry => entry.Item.Target is null || kept.ContainsKey(entry.Item.Target))
            )
            {
                var wanted = new RowKey(
                    key.Element is null ? null : MostAlike(key.Element),
                    key.Shell,
                    key.Target is null ? null : kept[key.Target]
                );
                if (oldRows.IndexOf(wanted) is >= 0 and int oldRow)
                {
                    Array.Copy(from, oldRow * width, to, row * width, width);
                }
            }
        }
    }

    // Files call the energy behind their forces by many names. A new head learns something else under any name.
    private QdfTarget? Predecessor(QdfTarget target) =>
        settings.Head is not null && initial.Configuration.Head is null
            ? null
            : initial.Targets.FirstOrDefault(old =>
                old.IsDensity == target.IsDensity && old.Name.Equals(target.Name, StringComparison.OrdinalIgnoreCase)
            ) ?? initial.Targets.FirstOrDefault(old => old.HasForces && target.HasForces);

    // A new element starts as the known one that is most like it: by the distance to the next noble gas, then by atomic
    // number.
    private string MostAlike(string element)
    {
        static int Vacancies(int z) => NobleGases.First(noble => noble >= z) - z;
        int z = Elements.AtomicNumber(element);
        return Elements.Symbol(
            initial
                .Elements.Select(Elements.AtomicNumber)
                .MinBy(other => (Math.Abs(Vacancies(other) - Vacancies(z)), Math.Abs(other - z)))
        );
    }
}
