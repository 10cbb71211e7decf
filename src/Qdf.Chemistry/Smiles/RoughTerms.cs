namespace Qdf.Chemistry.Smiles;

/// <summary>The terms of the rough force field of one fragment, in about kcal/mol and Å.</summary>
internal sealed class RoughTerms
{
    private readonly SmilesGraph _graph;
    private readonly IdealShape _shape;

    public RoughTerms(SmilesGraph graph)
    {
        (_graph, _shape) = (graph, new IdealShape(graph));
        foreach ((int a, int b, int order) in graph.Bonds)
        {
            Springs.Add(new(a, b, (float)_shape.Length(a, b), 200));
            AddTorsions(a, b, order);
        }

        foreach (int atom in graph.Atoms)
        {
            AddAngles(atom);
            AddCumulenes(atom);
        }

        AddContacts();
        Volumes.AddRange(
            graph.Centres.Select(centre => new Volume(
                centre.Corners,
                centre.Corners.Contains(centre.Centre) ? 1.5f : 4.5f,
                float.MaxValue,
                5
            ))
        );
        StereoTorsions.AddRange(
            graph.StereoBonds.Select(bond => new Torsion(bond.A, bond.B, bond.C, bond.D, bond.Cis ? -30 : 30, 0, 0))
        );
    }

    public List<Spring> Springs { get; } = [];

    /// <summary>Atoms that lie on a line, with the share of its length that the first bond has.</summary>
    public List<(int A, int Centre, int B, float Share)> Lines { get; } = [];

    public List<Volume> Volumes { get; } = [];

    public List<Torsion> StereoTorsions { get; } = [];

    public List<Torsion> Torsions { get; } = [];

    public List<(int A, int B, float Reach, float Coulomb)> Contacts { get; } = [];

    private IEnumerable<int> Besides(int atom, int other) => _graph.Neighbours(atom).Where(each => each != other);

    private void AddAngles(int centre)
    {
        foreach ((int a, int b, double angle) in _shape.Angles(centre).Where(pair => _graph.Order(pair.A, pair.B) == 0))
        {
            double first = _shape.Length(a, centre),
                second = _shape.Length(b, centre);
            double across = Math.Sqrt(
                (first * first) + (second * second) - (2 * first * second * double.CosPi(angle / 180))
            );
            Springs.Add(new(a, b, (float)across, 50));
            if (angle == 180)
            {
                Lines.Add((a, centre, b, (float)(first / across)));
            }
        }

        if (_shape.IsTrigonal(centre) && _graph.Neighbours(centre) is [int x, int y, int z])
        {
            Volumes.Add(new([centre, x, y, z], 0, 0, _shape.HasPi(centre) ? 5 : 0.5f));
        }
    }

    private void AddTorsions(int b, int c, int order)
    {
        (int A, int D)[] ends =
        [
            .. Besides(b, c).SelectMany(a => Besides(c, b).Where(d => d != a).Select(d => (a, d))),
        ];
        if (_shape.IsLinear(b) || _shape.IsLinear(c))
        {
            return;
        }

        // Conjugation flattens, the more so in an amide or ester, and single bonds stagger.
        bool flatB = _shape.IsTrigonal(b),
            flatC = _shape.IsTrigonal(c);
        float flat =
            !flatB || !flatC ? 0
            : order == 2 ? 30
            : _shape.HasPi(b) == _shape.HasPi(c) ? 4
            : 9;
        float staggered =
            !flatB && !flatC ? 1.4f
            : flatB != flatC ? 0.3f
            : 0;
        foreach ((int a, int d) in ends)
        {
            bool carbons = _graph.AtomicNumbers[a] == 6 && _graph.AtomicNumbers[d] == 6;
            bool eclipses = flatB != flatC && (_graph.Order(a, b) == 2 || _graph.Order(c, d) == 2);
            float threefold = (eclipses ? -4 : 1) * staggered / ends.Length;
            Torsions.Add(new(a, b, c, d, carbons ? 0.35f : 0, -flat / ends.Length, threefold));
        }
    }

    // Force fields have no torsion across a straight atom, so an allene keeps the twist that it starts with.
    private void AddCumulenes(int start)
    {
        foreach (
            int next in _graph
                .Neighbours(start)
                .Where(next => !_shape.IsLinear(start) && _graph.Order(start, next) == 2)
        )
        {
            if (_graph.FollowDoubleBonds(start, next) is (int before, int end, > 1 and int bonds) && end > start)
            {
                Torsions.AddRange(
                    Besides(start, next)
                        .SelectMany(a =>
                            Besides(end, before)
                                .Select(d => new Torsion(a, start, end, d, 0, bonds % 2 == 0 ? 5 : -5, 0))
                        )
                );
            }
        }
    }

    private void AddContacts()
    {
        const double Coulomb = 332 / 1.5;
        double[] charges = [.. _graph.Atoms.Select(_shape.PartialCharge)];
        foreach (int a in _graph.Atoms)
        {
            foreach (
                (int b, int bonds) in _graph.Distances(a).Index().Where(other => other.Index > a && other.Item > 2)
            )
            {
                double reach = (_shape.Reach(a) + _shape.Reach(b)) * (bonds == 3 ? 0.85 : 1);
                Contacts.Add(
                    (a, b, (float)reach, (float)(Coulomb * charges[a] * charges[b] * (bonds == 3 ? 0.75 : 1)))
                );
            }
        }
    }

    public readonly record struct Spring(int A, int B, float Length, float Stiffness);

    /// <summary>
    /// Keeps the signed volume of four atoms, as <see cref="GeometryCheck"/> defines it, within bounds.
    /// </summary>
    public readonly record struct Volume(int[] Corners, float Least, float Most, float Stiffness);

    /// <summary>V1 cos φ + V2 cos² φ + V3 cos 3φ.</summary>
    public readonly record struct Torsion(int A, int B, int C, int D, float V1, float V2, float V3);
}
