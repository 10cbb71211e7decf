using System.Collections.Immutable;
using Qdf.Chemistry.OpenBabel;

namespace Qdf.Chemistry.Smiles;

/// <summary>A molecule whose id is its SMILES, or why there is none.</summary>
/// <param name="Fallback">The force field that had to stand in for MMFF94, if one had to.</param>
internal sealed record BuiltSmiles(QdfMolecule? Molecule, QdfException? Problem = null, string? Fallback = null)
{
    /// <summary>Further conformers, if some were asked for.</summary>
    public QdfMolecule[] Others { get; init; } = [];
}

/// <summary>Turns SMILES into 3D molecules, in order, and in batches that run side by side.</summary>
internal sealed class SmilesBuilder(OpenBabelProgram program, CancellationToken cancellation, int conformers = 1)
{
    private const int BatchSize = 24;
    private const int MostWorkers = 8;

    /// <summary>Between fragments, in Å: clear of any bond.</summary>
    private const double Gap = 4;

    public IEnumerable<(T Row, BuiltSmiles Built)> Build<T>(IEnumerable<T> rows, Func<T, string> smiles)
    {
        _ = program.Locate();
        foreach (T[] group in rows.Chunk(BatchSize * Math.Min(Environment.ProcessorCount, MostWorkers)))
        {
            // No process is left running while the caller has control, so a pipeline may stop at any molecule.
            Task<BuiltSmiles[]>[] batches =
            [
                .. group
                    .Select(smiles)
                    .Chunk(BatchSize)
                    .Select(batch =>
                        Task.Factory.StartNew(
                            () => BuildBatch(batch),
                            cancellation,
                            TaskCreationOptions.LongRunning,
                            TaskScheduler.Default
                        )
                    ),
            ];
            foreach (
                (T, BuiltSmiles) result in group.Zip(
                    Task.WhenAll(batches).GetAwaiter().GetResult().SelectMany(batch => batch)
                )
            )
            {
                yield return result;
            }
        }
    }

    private static BuiltSmiles Assemble(string smiles, SmilesGraph graph, Fragment[] fragments)
    {
        if (Array.Find(fragments, fragment => fragment.Found is []) is { } failed)
        {
            string cause = failed.Complaint is null
                ? "No geometry was found with these bonds and this stereochemistry. It may be too strained to exist."
                : $"Open Babel gave no geometry with MMFF94 or UFF. {failed.Complaint}".TrimEnd();
            return new BuiltSmiles(null, new QdfException(SmilesErrors.EmbeddingFailed, cause));
        }

        BondTable table = graph.Table();
        var molecule = new QdfMolecule(smiles, InARow(fragments, 0))
        {
            Charge = table.Charges.Sum(),
            Multiplicity = table.Unpaired.Sum() is > 0 and int unpaired ? unpaired + 1 : null,
            Bonding = table,
            HasModelledGeometry = true,
        };
        string? fallback = fragments
            .Select(each => each.ForceField)
            .FirstOrDefault(name => name is not (null or ConformerSearch.Preferred));
        IEnumerable<int> others = Enumerable.Range(1, fragments.Max(fragment => fragment.Found.Count) - 1);
        return new BuiltSmiles(molecule, null, fallback)
        {
            Others = [.. others.Select(n => molecule with { Atoms = InARow(fragments, n) })],
        };
    }

    // A fragment that has no such conformer keeps its best.
    private static ImmutableArray<QdfAtom> InARow(Fragment[] fragments, int conformer)
    {
        var atoms = new QdfAtom[fragments.Sum(fragment => fragment.Places.Length)];
        double? edge = null;
        foreach (Fragment fragment in fragments)
        {
            IReadOnlyList<QdfAtom> own = fragment.Found[conformer < fragment.Found.Count ? conformer : 0];
            double x = (edge + Gap - own.Min(atom => atom.X)) ?? -own.Average(atom => atom.X);
            var shift = new QdfPoint(x, -own.Average(atom => atom.Y), -own.Average(atom => atom.Z));
            edge = x + own.Max(atom => atom.X);
            foreach ((int place, QdfAtom atom) in fragment.Places.Zip(own))
            {
                atoms[place] = Fragment.Rounded(atom, shift);
            }
        }

        return [.. atoms];
    }

    private BuiltSmiles[] BuildBatch(string[] batch)
    {
        var results = new BuiltSmiles[batch.Length];
        var parsed = new List<(int Row, SmilesGraph Graph, Fragment[] Fragments)>();
        foreach ((int row, string smiles) in batch.Index())
        {
            try
            {
                SmilesGraph graph = SmilesParser.Parse(smiles);
                parsed.Add((row, graph, [.. graph.Fragments().Select(part => new Fragment(part.Graph, part.Atoms))]));
            }
            catch (QdfException problem)
            {
                results[row] = new BuiltSmiles(null, problem);
            }
        }

        ConformerSearch.Run([.. parsed.SelectMany(each => each.Fragments)], conformers, program, cancellation);
        parsed.ForEach(each => results[each.Row] = Assemble(batch[each.Row], each.Graph, each.Fragments));
        return results;
    }
}
