namespace Qdf.Chemistry.Smiles;

/// <summary>Textbook lengths, angles and charges for a graph: good enough to start a real force field from.</summary>
internal sealed class IdealShape(SmilesGraph graph)
{
    private const double Tetrahedral = 109.5;

    public double Length(int a, int b) =>
        (Radius(a) + Radius(b))
        * graph.Order(a, b) switch
        {
            3 => 0.79,
            2 => 0.88,
            _ => HasPi(a) && HasPi(b) ? 0.96 : 1,
        };

    /// <summary>
    /// Whether the atom has a double or triple bond that makes it flat or straight, which a sulfoxide's does not.
    /// </summary>
    public bool HasPi(int atom) =>
        graph.ValenceOf(atom) > graph.Neighbours(atom).Count
        && (graph.AtomicNumbers[atom] < 10 || graph.Neighbours(atom).Count < 3);

    public bool IsLinear(int atom) =>
        graph.Neighbours(atom).Count == 2 && graph.ValenceOf(atom) >= 4 && graph.AtomicNumbers[atom] <= 7;

    /// <summary>Whether the atom is sp2, by its own double bond or by a lone pair beside one.</summary>
    public bool IsTrigonal(int atom) =>
        !IsLinear(atom)
        && graph.Neighbours(atom).Count <= 3
        && graph.AtomicNumbers[atom] switch
        {
            _ when HasPi(atom) => true,
            5 or 6 => graph.Charges[atom] >= 0,
            7 or 8 => graph.Neighbours(atom).Any(HasPi) && !graph.Centres.Exists(centre => centre.Centre == atom),
            _ => false,
        };

    /// <summary>Each pair of the atom's neighbours, with the angle between them in degrees.</summary>
    public IEnumerable<(int A, int B, double Angle)> Angles(int centre)
    {
        IReadOnlyList<int> around = graph.Neighbours(centre);
        (int A, int B, double? InRing)[] pairs =
        [
            .. around.SelectMany((a, i) => around.Skip(i + 1).Select(b => (a, b, RingAngle(a, centre, b)))),
        ];
        double[] fixedByRings = [.. pairs.Select(pair => pair.InRing).OfType<double>()];
        double free = around.Count switch
        {
            _ when IsLinear(centre) => 180,
            3 when IsTrigonal(centre) => Math.Min(
                150,
                (360 - fixedByRings.Sum()) / Math.Max(1, 3 - fixedByRings.Length)
            ),
            _ when around.Count > 4 || IsTrigonal(centre) => 118,
            _ => Tetrahedral + (0.17 * fixedByRings.Sum(angle => Tetrahedral - angle)),
        };
        return pairs.Select(pair => (pair.A, pair.B, pair.InRing ?? free));
    }

    /// <summary>The distance from the nucleus at which another atom starts to be pushed away.</summary>
    public double Reach(int atom) =>
        graph.AtomicNumbers[atom] switch
        {
            1 => 1.25,
            6 => 1.8,
            7 => 1.7,
            8 or 9 => 1.55,
            _ => Radius(atom) + 0.85,
        };

    /// <summary>Enough polarity for hydrogen bonds to form, and for esters and amides to turn the right way.</summary>
    public double PartialCharge(int atom) =>
        (0.5 * graph.Charges[atom])
        + graph
            .Neighbours(atom)
            .Sum(other =>
            {
                double pull = Electronegativity(other) - Electronegativity(atom);
                return Math.Sign(pull) * Math.Sqrt(Math.Abs(pull)) * (graph.Order(atom, other) == 1 ? 0.35 : 0.58);
            });

    private double Electronegativity(int atom) =>
        graph.AtomicNumbers[atom] switch
        {
            7 or 17 => 0.6,
            8 or 9 => 0.9,
            35 => 0.4,
            _ => 0,
        };

    // The tabulated radii of hydrogen and fluorine are too small for H2 and F2.
    private double Radius(int atom) =>
        graph.AtomicNumbers[atom] switch
        {
            1 => 0.33,
            9 => 0.63,
            int z => Elements.CovalentRadius(z),
        };

    private double? RingAngle(int a, int centre, int b)
    {
        IEnumerable<int> Beyond(int atom) => graph.Neighbours(atom).Where(other => other != centre);
        return graph.Order(a, b) > 0 ? 60
            : Beyond(a).Intersect(Beyond(b)).Any() ? 88
            : Beyond(a).Any(x => Beyond(b).Any(y => graph.Order(x, y) > 0)) ? 106
            : null;
    }
}
