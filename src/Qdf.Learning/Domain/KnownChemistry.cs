using System.Collections.Immutable;
using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Prediction;

namespace Qdf.Learning.Domain;

/// <summary>The kinds of bond, atom and formula that a model was trained on.</summary>
public sealed class KnownChemistry(
    ImmutableArray<string> bonds,
    ImmutableArray<string> coordinations,
    ImmutableArray<IReadOnlyDictionary<string, int>> formulas
)
{
    private readonly HashSet<string> _bonds = [.. bonds],
        _coordinations = [.. coordinations];
    private readonly CompositionSpan? _span = PartialSpan(formulas);

    /// <summary>Two elements, each with its number of neighbours: C3-O1 is a carbonyl.</summary>
    public ImmutableArray<string> Bonds { get; } = bonds;

    /// <summary>An element with its neighbours, such as C(H,H,C,O).</summary>
    public ImmutableArray<string> Coordinations { get; } = coordinations;

    /// <summary>A few formulas, of which all those in training are linear combinations.</summary>
    public ImmutableArray<IReadOnlyDictionary<string, int>> Formulas { get; } = formulas;

    // By value, like the record that holds it.
    public override bool Equals(object? obj) =>
        obj is KnownChemistry other
        && _bonds.SetEquals(other._bonds)
        && _coordinations.SetEquals(other._coordinations)
        && Formulas.SelectMany(CompositionSpan.Counts).SequenceEqual(other.Formulas.SelectMany(CompositionSpan.Counts));

    public override int GetHashCode() => HashCode.Combine(_bonds.Count, _coordinations.Count);

    public override string ToString() => $"{Bonds.Length} kinds of bond, {Coordinations.Length} coordinations";

    internal static KnownChemistry Of(IEnumerable<QdfMolecule> molecules, KnownChemistry? inherited)
    {
        HashSet<string> bonds = [.. inherited?.Bonds ?? []],
            coordinations = [.. inherited?.Coordinations ?? []];
        var span = new CompositionSpan();
        List<IReadOnlyDictionary<string, int>> formulas =
        [
            .. (inherited?.Formulas ?? []).Where(old => span.Add(CompositionSpan.Counts(old))),
        ];
        foreach (QdfMolecule molecule in molecules)
        {
            var graph = new BondGraph(molecule);
            for (int i = 0; i < molecule.AtomCount; i++)
            {
                coordinations.Add(BondingPatterns.Coordination(graph, i));
                foreach (int j in graph[i])
                {
                    bonds.Add(BondingPatterns.Bond(graph, i, j));
                }
            }

            Dictionary<string, int> formula = FormulaOf(molecule);
            formulas.AddRange(span.Add(CompositionSpan.Counts(formula)) ? [formula] : []);
        }

        return new KnownChemistry(
            [.. bonds.Order(StringComparer.Ordinal)],
            [.. coordinations.Order(StringComparer.Ordinal)],
            [.. formulas]
        );
    }

    /// <param name="novelties">Gets the names of the bonds and coordinations that are new.</param>
    internal DomainFaults Check(QdfMolecule molecule, ISet<string>? novelties = null)
    {
        var graph = new BondGraph(molecule);
        DomainFaults faults = graph.IsConnected() ? DomainFaults.None : DomainFaults.SeveralFragments;
        void Require(HashSet<string> known, string name, DomainFaults fault)
        {
            if (!known.Contains(name))
            {
                faults |= fault;
                novelties?.Add(name);
            }
        }

        for (int i = 0; i < molecule.AtomCount; i++)
        {
            Require(_coordinations, BondingPatterns.Coordination(graph, i), DomainFaults.NewCoordination);
            foreach (int j in graph[i])
            {
                if (j >= i)
                {
                    Require(_bonds, BondingPatterns.Bond(graph, i, j), DomainFaults.NewBond);
                }
            }
        }

        return _span?.Contains(CompositionSpan.Counts(FormulaOf(molecule))) == false
            ? faults | DomainFaults.NewComposition
            : faults;
    }

    private static Dictionary<string, int> FormulaOf(QdfMolecule molecule) =>
        molecule.Atoms.CountBy(atom => atom.Element).ToDictionary();

    // Null in the usual case that the formulas tell all their elements apart.
    private static CompositionSpan? PartialSpan(ImmutableArray<IReadOnlyDictionary<string, int>> formulas)
    {
        var span = new CompositionSpan();
        int rank = formulas.Count(formula => span.Add(CompositionSpan.Counts(formula)));
        return rank < formulas.SelectMany(formula => formula.Keys).Distinct().Count() ? span : null;
    }
}
