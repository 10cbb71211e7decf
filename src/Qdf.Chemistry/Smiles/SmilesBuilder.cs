using System.Collections.Immutable;
using Qdf.Chemistry.OpenBabel;

namespace Qdf.Chemistry.Smiles;

/// <summary>Molecules whose id is their SMILES, the lowest first, or why there is none.</summary>
internal sealed record BuiltSmiles(QdfMolecule[] Conformers, QdfException? Problem = null)
{
    public QdfMolecule? Molecule => Conformers.FirstOrDefault();

    /// <summary>What to warn of: a kind in the plural, and a sentence that follows the molecule's name.</summary>
    public List<(string Kind, string Cause)> Doubts { get; } = [];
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
            return new BuiltSmiles([], new QdfException(SmilesErrors.EmbeddingFailed, cause));
        }

        BondTable table = graph.Table();
        var molecule = new QdfMolecule(smiles, [])
        {
            Smiles = smiles,
            Charge = table.Charges.Sum(),
            Multiplicity = table.Unpaired.Sum() is > 0 and int unpaired ? unpaired + 1 : null,
            Bonding = table,
            HasModelledGeometry = true,
        };
        IEnumerable<int> conformers = Enumerable.Range(0, fragments.Max(fragment => fragment.Found.Count));
        var built = new BuiltSmiles([.. conformers.Select(n => molecule with { Atoms = InARow(fragments, n) })]);
        if (Array.Find(fragments, each => each.ForceField is not (null or ConformerSearch.Preferred)) is { } rough)
        {
            string cause = $"is beyond MMFF94, so its geometry is from {rough.ForceField}, which is rougher.";
            built.Doubts.Add(("geometries not from MMFF94", cause));
        }

        if (graph.Centres.Find(centre => centre.IsDisputed) is { } disputed)
        {
            string cause =
                $"has @ on atom {disputed.Centre + 1}, which has a lone pair and a ring digit. Toolkits differ on "
                + "that: it is read as Open Babel does, where that can be built. Check the configuration.";
            built.Doubts.Add(("unclear stereocentres", cause));
        }

        return built;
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
                results[row] = new BuiltSmiles([], problem);
            }
        }

        ConformerSearch.Run([.. parsed.SelectMany(each => each.Fragments)], conformers, program, cancellation);
        parsed.ForEach(each => results[each.Row] = Assemble(batch[each.Row], each.Graph, each.Fragments));
        return results;
    }
}
