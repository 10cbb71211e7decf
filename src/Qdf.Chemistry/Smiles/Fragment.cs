using System.Collections.Immutable;

namespace Qdf.Chemistry.Smiles;

/// <summary>A connected part of a SMILES, while its geometry is being looked for.</summary>
/// <param name="places">The numbers that its atoms have in the whole molecule.</param>
internal sealed class Fragment(SmilesGraph graph, int[] places)
{
    public SmilesGraph Graph => graph;

    public int[] Places => places;

    public BondTable Table { get; } = graph.Table();

    public GeometryCheck Check { get; } = new(graph);

    /// <summary>The geometries that were found, the lowest first. A lone atom needs no search.</summary>
    public List<ImmutableArray<QdfAtom>> Found { get; } =
        graph.Count == 1
            ?
            [
                [new QdfAtom(graph.AtomicNumbers[0], 0, 0, 0)],
            ]
            : [];

    public string? ForceField { get; set; }

    /// <summary>What Open Babel said when it last gave nothing back.</summary>
    public string? Complaint { get; set; }

    /// <summary>The atom moved by <paramref name="shift"/>, to the four decimals of a MOL file.</summary>
    public static QdfAtom Rounded(QdfAtom atom, QdfPoint shift)
    {
        (double x, double y, double z) = atom.Position + shift;
        return new QdfAtom(atom.AtomicNumber, Math.Round(x, 4), Math.Round(y, 4), Math.Round(z, 4));
    }
}
