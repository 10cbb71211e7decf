using Qdf.Chemistry;
using Qdf.Chemistry.Smiles;
using Qdf.Learning.Jobs;

namespace Qdf.Learning.Reactions;

/// <summary>A balanced reaction.</summary>
/// <param name="Species">Each once, with how many the reaction makes: reactants are negative.</param>
internal sealed record ReactionSmiles(string Id, string Smiles, (string Smiles, int Coefficient)[] Species)
{
    /// <summary>Reads "reactants>>products", perhaps with agents between the signs and a name after a space.</summary>
    public static ReactionSmiles Parse(string text)
    {
        string[] words = text.Split(
            (char[]?)null,
            2,
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
        if (words is [] || words[0].Split('>') is not [not "" and var reactants, _, not "" and var products])
        {
            throw new QdfException(
                JobErrors.InvalidReaction,
                $"'{text}' is not a reaction SMILES. Write it without spaces, as in C=C.C=CC=C>>C1=CCCCC1."
            );
        }

        IEnumerable<(string Smiles, int Sign)> Side(string side, int sign) =>
            side.Split('.').Select(each => (each, sign));
        var reaction = new ReactionSmiles(
            words[^1],
            words[0],
            [
                .. Side(reactants, -1)
                    .Concat(Side(products, 1))
                    .GroupBy(each => each.Smiles)
                    .Select(same => (same.Key, same.Sum(each => each.Sign))),
            ]
        );
        reaction.RequireBalance();
        return reaction;
    }

    /// <summary>Says which reaction a species' error belongs to.</summary>
    public QdfException Failed(string species, QdfException problem) =>
        new(problem.ErrorId, $"In '{Id}', the species '{species}' failed. {problem.Cause}", inner: problem);

    private void RequireBalance()
    {
        (SortedDictionary<string, int> surplus, int charge) = (new(StringComparer.Ordinal), 0);
        foreach ((string smiles, int coefficient) in Species)
        {
            SmilesGraph graph = Graph(smiles);
            charge += coefficient * graph.Charges.Sum();
            foreach (string element in graph.AtomicNumbers.Select(Elements.Symbol))
            {
                surplus[element] = surplus.GetValueOrDefault(element) + coefficient;
            }
        }

        string Atoms(int sign) =>
            string.Concat(
                surplus
                    .Where(each => sign * each.Value > 0)
                    .Select(each => sign * each.Value == 1 ? each.Key : $"{each.Key}{sign * each.Value}")
            );
        string?[] faults =
        [
            Atoms(1) is not "" and var gained ? $"the reactants lack {gained}" : null,
            Atoms(-1) is not "" and var lost ? $"the products lack {lost}" : null,
            charge != 0
                ? $"the products' charge is {Math.Abs(charge)} {(charge > 0 ? "above" : "below")} the reactants'"
                : null,
        ];
        if (faults.OfType<string>().ToArray() is [_, ..] found)
        {
            throw new QdfException(
                JobErrors.UnbalancedReaction,
                $"'{Id}' does not balance: {string.Join(", and ", found)}."
            );
        }
    }

    private SmilesGraph Graph(string smiles)
    {
        try
        {
            return SmilesParser.Parse(smiles);
        }
        catch (QdfException problem)
        {
            throw Failed(smiles, problem);
        }
    }
}
