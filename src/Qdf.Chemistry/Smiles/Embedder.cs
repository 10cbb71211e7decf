using System.Collections.Immutable;
using System.Numerics;

namespace Qdf.Chemistry.Smiles;

/// <summary>
/// Makes starting geometries for one fragment. Atoms start at random in four dimensions, where rings untangle and
/// centres invert freely, and are then pressed into three. Open Babel's builder is not used: in batches with fused
/// rings it gives many molecules no usable coordinates.
/// </summary>
internal sealed class Embedder(SmilesGraph graph, GeometryCheck check, CancellationToken cancellation)
{
    private const int Kept = 6;

    private readonly RoughTerms _terms = new(graph);

    private readonly (int From, int To, int[] Moved)[] _rotors =
    [
        .. graph
            .Bonds.Where(bond => graph.Neighbours(bond.First).Count > 1 && graph.Neighbours(bond.Second).Count > 1)
            .Select(bond => (bond, Distances: graph.Distances(bond.Second, (bond.First, bond.Second))))
            .Where(side => side.Distances[side.bond.First] < 0)
            .Select(side =>
                (side.bond.First, side.bond.Second, graph.Atoms.Where(atom => side.Distances[atom] > 0).ToArray())
            ),
    ];

    /// <summary>A few distinct conformers that pass the check, the most promising first. There may be none.</summary>
    /// <param name="count">How many minima they are to lead to.</param>
    public List<ImmutableArray<QdfAtom>> Conformers(int seed, int count = 1)
    {
        var random = new Random(seed);

        // A start costs the cube of the atoms, so a large molecule gets few.
        int affordable = Math.Min(1600 / graph.Count, 240_000 / (graph.Count * graph.Count));
        int wanted = Math.Max(count == 1 ? 2 : 4 * count, Math.Min(affordable, Math.Min(40, 2 * graph.Count)));
        var found = new List<(double Energy, ImmutableArray<QdfAtom> Atoms)>();
        for (int attempt = 0, passed = 0; passed < wanted && attempt < 3 * Math.Max(4, wanted); attempt++)
        {
            Vector4[] x = Unfold(random);
            double energy = Settle(x, turnBonds: attempt % 3 != 2);
            ImmutableArray<QdfAtom> atoms =
            [
                .. x.Select((at, i) => new QdfAtom(graph.AtomicNumbers[i], at.X, at.Y, at.Z)),
            ];
            if (check.Passes(atoms))
            {
                passed++;
                found.AddRange(found.Exists(other => Math.Abs(other.Energy - energy) < 0.01) ? [] : [(energy, atoms)]);
            }
        }

        int kept = Math.Max(2 * count, Math.Clamp(500 / graph.Count, 2, Kept));
        return [.. found.OrderBy(each => each.Energy).Take(kept).Select(each => each.Atoms)];
    }

    private static void Turn(Vector4[] x, (int From, int To, int[] Moved) rotor, float angle)
    {
        Vector3 origin = x[rotor.To].AsVector3();
        var rotation = Quaternion.CreateFromAxisAngle(Vector3.Normalize(origin - x[rotor.From].AsVector3()), angle);
        foreach (int atom in rotor.Moved)
        {
            x[atom] = new Vector4(origin + Vector3.Transform(x[atom].AsVector3() - origin, rotation), 0);
        }
    }

    private Vector4[] Unfold(Random random)
    {
        float box = 3 * MathF.Cbrt(graph.Count);
        float Next() => box * (random.NextSingle() - 0.5f);
        Vector4[] x = [.. graph.Atoms.Select(_ => new Vector4(Next(), Next(), Next(), Next()))];
        foreach (float squeeze in (ReadOnlySpan<float>)[0.02f, 1, 20])
        {
            RoughMinimizer.Minimize(
                new RoughField(_terms, squeeze, Detailed: false),
                x,
                60 + (2 * graph.Count),
                1,
                cancellation
            );
        }

        return [.. x.Select(at => at with { W = 0 })];
    }

    private double Settle(Vector4[] x, bool turnBonds)
    {
        var field = new RoughField(_terms, 0, Detailed: true);
        if (turnBonds && _rotors.Length > 0)
        {
            RoughMinimizer.Minimize(field, x, 60, 0.5f, cancellation);
            TurnBonds(field, x);
            TurnBonds(field, x);
        }

        return RoughMinimizer.Minimize(field, x, 200 + (5 * graph.Count), 0.03f, cancellation);
    }

    // Going downhill never takes a chain from gauche to anti.
    private void TurnBonds(RoughField field, Vector4[] x)
    {
        const int Positions = 6;
        var gradient = new Vector4[x.Length];
        foreach ((int From, int To, int[] Moved) rotor in _rotors)
        {
            cancellation.ThrowIfCancellationRequested();
            (double Energy, int Position) best = (double.MaxValue, 0);
            for (int position = 0; position < Positions; position++)
            {
                best = field.Evaluate(x, gradient) is var energy && energy < best.Energy ? (energy, position) : best;
                Turn(x, rotor, MathF.Tau / Positions);
            }

            Turn(x, rotor, best.Position * MathF.Tau / Positions);
        }
    }
}
