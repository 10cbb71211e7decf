using Qdf.Chemistry;

namespace Qdf.Learning.Fields;

/// <summary>What a network needs of one molecule. It depends on no weight, so it can be kept between epochs.</summary>
internal record MoleculeField(QdfMolecule Molecule, PointSet Points)
{
    private readonly PointSet _points = Points;

    public virtual PointSet Points => _points;

    /// <summary>For each atom, the index of its element in the model.</summary>
    public int[] Elements => _points.Elements;

    /// <summary>V on each point, where the Hohenberg-Kohn map is fitted to it.</summary>
    public float[] Potential { get; init; } = [];

    /// <summary>For Pair, the two atoms behind each point.</summary>
    public AtomPair[] Pairs { get; init; } = [];

    /// <summary>For a model with forces.</summary>
    public EdgeList Edges { get; init; } = EdgeList.None;

    public virtual long Bytes => 300 + _points.Bytes + Edges.Bytes + (4L * Potential.Length) + (12L * Pairs.Length);
}
