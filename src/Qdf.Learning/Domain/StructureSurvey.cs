using System.Collections.Immutable;
using Qdf.Chemistry;

namespace Qdf.Learning.Domain;

/// <summary>
/// What one pass over a molecule's neighbours shows. A contact is the distance from an atom to its nearest neighbour
/// over the sum of their covalent radii: about 1 for a single bond and 0.78 for a triple bond, whatever the elements.
/// </summary>
/// <param name="ClosestContact">The smallest contact of any atom.</param>
/// <param name="LoosestContact">The largest contact of any atom, at most <see cref="Horizon"/>.</param>
/// <param name="HasHydrogen">Any atom is a hydrogen.</param>
/// <param name="LacksHydrogens">No carbon carries a hydrogen, and some atom has room for one.</param>
/// <param name="HasFlatCarbon">The molecule is planar although a carbon has four neighbours.</param>
/// <param name="IsDrawnToScale">
/// The molecule is planar and its bonds have one length, as a drawing program makes them.
/// </param>
internal readonly record struct StructureSurvey(
    double ClosestContact,
    double LoosestContact,
    bool HasHydrogen,
    bool LacksHydrogens,
    bool HasFlatCarbon,
    bool IsDrawnToScale
)
{
    /// <summary>Far enough to see every bond of a molecule whose coordinates are in Bohr.</summary>
    public const double Horizon = 2.5;

    /// <summary>The longest contact of ordinary molecules is 1.24, in F2.</summary>
    public const double LongestBond = 1.3;

    private const int Hydrogen = 1;
    private const int Carbon = 6;
    private const int Nitrogen = 7;
    private const int Oxygen = 8;

    // A missing hydrogen opens a valence of 1, which the estimate from bond lengths gets to within about a third.
    private const double RoomForHydrogen = 0.65;

    // The valences that one charge leaves open: 1.3 in cyanide, and 1.6 in azide.
    private const double RoomForCharge = 1.7;

    // Shorter than the diagonal of a flat ring of four.
    private const double LongestCarbonBond = 1.15;

    public static StructureSurvey Of(QdfMolecule molecule)
    {
        // Most molecules are settled by their bonded neighbours, of which there are far fewer.
        StructureSurvey survey = Within(molecule, LongestBond);
        return survey.LoosestContact < LongestBond ? survey : Within(molecule, Horizon);
    }

    private static StructureSurvey Within(QdfMolecule molecule, double reach)
    {
        ImmutableArray<QdfAtom> atoms = molecule.Atoms;
        double largestRadius = 0;
        foreach (QdfAtom atom in atoms)
        {
            largestRadius = Math.Max(largestRadius, Elements.CovalentRadius(atom.AtomicNumber));
        }

        var neighbours = new Neighbourhood(molecule, reach * 2 * largestRadius);
        double closest = Horizon,
            loosest = 0,
            shortest = double.PositiveInfinity,
            longest = 0;
        bool carbonWithHydrogen = false,
            carbonWithFourBonds = false;
        for (int i = 0; i < atoms.Length; i++)
        {
            double radius = Elements.CovalentRadius(atoms[i].AtomicNumber);
            double squaredContact = Horizon * Horizon,
                squaredLength = double.PositiveInfinity;
            bool carbon = atoms[i].AtomicNumber == Carbon;
            int bonds = 0;
            foreach ((int j, _, double squared, _) in neighbours.Of(i))
            {
                double radii = radius + Elements.CovalentRadius(atoms[j].AtomicNumber);
                double relative = squared / (radii * radii);
                squaredContact = relative < squaredContact ? relative : squaredContact;
                squaredLength = squared < squaredLength ? squared : squaredLength;
                if (carbon && relative < LongestCarbonBond * LongestCarbonBond)
                {
                    bonds++;
                    carbonWithHydrogen |= atoms[j].AtomicNumber == Hydrogen;
                }
            }

            carbonWithFourBonds |= bonds >= 4;
            (double contact, double length) = (Math.Sqrt(squaredContact), Math.Sqrt(squaredLength));
            (closest, loosest) = (Math.Min(closest, contact), Math.Max(loosest, contact));
            (shortest, longest) = (Math.Min(shortest, length), Math.Max(longest, length));
        }

        // A hydrogen shows that none was stripped, unless there are carbons: some formats keep only the polar ones.
        bool hasHydrogen = carbonWithHydrogen || atoms.Any(atom => atom.AtomicNumber == Hydrogen);
        bool mayBeStripped = !carbonWithHydrogen && (!hasHydrogen || atoms.Any(atom => atom.AtomicNumber == Carbon));
        bool planar = molecule.Cell is null && atoms.Length >= 4 && IsPlanar(atoms);
        return new StructureSurvey(
            closest,
            loosest,
            hasHydrogen,
            mayBeStripped && OpenValences(atoms, neighbours) > RoomForCharge * Math.Abs(molecule.Charge),
            planar && carbonWithFourBonds,
            planar && longest < 1.02 * shortest
        );
    }

    private static double OpenValences(ImmutableArray<QdfAtom> atoms, Neighbourhood neighbours)
    {
        double sum = 0;
        for (int i = 0; i < atoms.Length; i++)
        {
            double open = atoms[i].AtomicNumber switch
            {
                Carbon => 4,
                Nitrogen => 3,
                Oxygen => 2,
                _ => 0,
            };
            foreach ((int j, _, double squared, _) in neighbours.Of(i))
            {
                open -= BondOrder(atoms[i].AtomicNumber, atoms[j].AtomicNumber, Math.Sqrt(squared));
            }

            sum += open > RoomForHydrogen ? open : 0;
        }

        return sum;
    }

    /// <summary>
    /// Pauling's rule: the order grows by a factor e for every 0.3 Å that a bond is shorter than a single bond.
    /// </summary>
    private static double BondOrder(int element, int neighbour, double distance)
    {
        double single = Elements.CovalentRadius(element) + Elements.CovalentRadius(neighbour);
        if (distance > LongestBond * single)
        {
            return 0;
        }

        // Lone pairs push N-O and O-O single bonds beyond the sum of the radii.
        single += (element, neighbour) switch
        {
            (Oxygen, Oxygen) => 0.14,
            (Nitrogen, Oxygen) or (Oxygen, Nitrogen) => 0.07,
            _ => 0,
        };
        double order = Math.Max(1, Math.Exp((single - distance) / 0.3));

        // The lone pair of carbon monoxide is not an open valence.
        return element == Carbon && neighbour == Oxygen && order > 2.5 ? order + 1 : order;
    }

    /// <summary>
    /// Measures against the plane through three atoms that lie far apart. Atoms on one line count as planar.
    /// </summary>
    private static bool IsPlanar(ImmutableArray<QdfAtom> atoms)
    {
        const double Tolerance = 0.01;
        QdfPoint origin = atoms[0].Position,
            first = default,
            second = default;
        for (int axis = 0; axis < 3; axis++)
        {
            QdfPoint farthest = default;
            double largest = 0;
            foreach (QdfAtom atom in atoms)
            {
                QdfPoint offset = atom.Position - origin;
                offset = offset - (offset.Dot(first) * first) - (offset.Dot(second) * second);
                if (offset.Dot(offset) > largest)
                {
                    (farthest, largest) = (offset, offset.Dot(offset));
                }
            }

            if (largest < Tolerance * Tolerance)
            {
                return true;
            }

            (first, second) = (1 / Math.Sqrt(largest) * farthest, first);
        }

        return false;
    }
}
