using System.Collections.Immutable;
using System.Numerics;

namespace Qdf.Chemistry.Smiles;

/// <summary>
/// Whether coordinates show the bonds and the stereochemistry of a graph, and no others. NaN fails every comparison.
/// </summary>
internal sealed class GeometryCheck(SmilesGraph graph)
{
    private readonly IdealShape _shape = new(graph);

    public bool Passes(ImmutableArray<QdfAtom> atoms)
    {
        if (!atoms.Select(atom => atom.AtomicNumber).SequenceEqual(graph.AtomicNumbers))
        {
            return false;
        }

        Vector3[] x = [.. atoms.Select(atom => new Vector3((float)atom.X, (float)atom.Y, (float)atom.Z))];
        return graph.Atoms.All(a => Enumerable.Range(0, a).All(b => FitsDistance(a, b, Vector3.Distance(x[a], x[b]))))
            && graph.Atoms.All(atom => IsNotFlattened(x, atom))
            && graph.Centres.TrueForAll(centre => Volume(x, centre.Centre, centre.Corners) > LeastVolume(centre))
            && graph.StereoBonds.TrueForAll(bond => (bond.Cis ? 1 : -1) * TorsionCosine(x, bond) > 0.3);
    }

    /// <summary>
    /// Of the bonds' unit vectors: 3.1 for a tetrahedron and 0.8 for a pyramid, and positive if anticlockwise.
    /// </summary>
    private static float Volume(Vector3[] x, int centre, IReadOnlyList<int> corners)
    {
        Vector3[] to =
        [
            .. corners.Select(atom => atom == centre ? Vector3.Zero : Vector3.Normalize(x[atom] - x[centre])),
        ];
        return Vector3.Dot(to[0] - to[3], Vector3.Cross(to[1] - to[3], to[2] - to[3]));
    }

    private static float TorsionCosine(Vector3[] x, StereoBond bond)
    {
        Vector3 Normal(Vector3 arm) => Vector3.Normalize(Vector3.Cross(arm, x[bond.C] - x[bond.B]));
        return Vector3.Dot(Normal(x[bond.A] - x[bond.B]), Normal(x[bond.D] - x[bond.C]));
    }

    // Conjugation may flatten a nitrogen, which then has no configuration to be wrong.
    private double LeastVolume(StereoCentre centre) =>
        !centre.Corners.Contains(centre.Centre) ? 0.5
        : graph.AtomicNumbers[centre.Centre] == 7 ? -0.2
        : 0.2;

    private bool IsNotFlattened(Vector3[] x, int atom) =>
        graph.AtomicNumbers[atom] > 9
        || graph.Neighbours(atom).Count != 4
        || Math.Abs(Volume(x, atom, graph.Neighbours(atom))) > 0.5;

    // A chain that is threaded through a ring stretches their bonds by more than any strain does.
    private bool FitsDistance(int a, int b, float distance)
    {
        (int first, int second) = (graph.AtomicNumbers[a], graph.AtomicNumbers[b]);
        return graph.Order(a, b) > 0
            ? Math.Abs((distance / _shape.Length(a, b)) - 1) < (Math.Max(first, second) < 10 ? 0.16 : 0.25)
            : distance > 1.12 * (Elements.CovalentRadius(first) + Elements.CovalentRadius(second));
    }
}
