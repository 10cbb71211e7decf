using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;

namespace Qdf.Learning.Domain;

/// <summary>
/// Tells a bond that is breaking, or the radicals that it left, from a complex of closed shells. Both are in pieces.
/// </summary>
internal sealed class BreakingBonds
{
    // Over the sum of the covalent radii. Stacked rings and ions in contact stay above 1.55.
    private const double LongestStretch = 1.5;

    private readonly QdfMolecule _molecule;
    private readonly BondGraph _graph;

    // How many more neighbours each atom would have if all its bonds were single. Null for a metal.
    private readonly int?[] _room;

    private BreakingBonds(QdfMolecule molecule)
    {
        (_molecule, _graph) = (molecule, new BondGraph(molecule));
        _room = [.. molecule.Atoms.Select((atom, i) => Valence.Usual(atom.AtomicNumber, 0, 0) - _graph[i].Length)];
    }

    private IEnumerable<int> Atoms => Enumerable.Range(0, _room.Length);

    public static bool In(QdfMolecule molecule)
    {
        var bonds = new BreakingBonds(molecule);
        return bonds.Atoms.Count(bonds.IsDangling) > Math.Abs(molecule.Charge)
            || bonds.HasRadicalPieces()
            || bonds.HasStretchedBond();
    }

    private int Element(int atom) => _molecule.Atoms[atom].AtomicNumber;

    // It lacks a bond that no neighbour can make up for, and only the molecule's charge can explain that.
    private bool IsDangling(int atom) =>
        _room[atom] > 0
        && (Element(atom) is 1 or 5 or 6 or 14 || (_graph[atom].IsEmpty && _room[atom] > 1))
        && !_graph[atom].ToArray().Any(other => _room[other] is not <= 0 || Element(other) is 7 or 15 or 16);

    // A piece with an odd sum of atomic numbers is an ion or a radical. A sure ion explains itself and its counter-ion.
    private bool HasRadicalPieces()
    {
        int[][] odd = [.. _graph.Fragments().Where(piece => piece.Sum(Element) % 2 == 1)];
        return odd.Length > Math.Abs(_molecule.Charge) + (2 * odd.Count(piece => piece.Any(CarriesCharge)));
    }

    // A metal, an ammonium or borate, a bare proton, or the nitrogen of an iminium or pyridinium.
    private bool CarriesCharge(int atom) =>
        _room[atom] is null or < 0
        || (Element(atom), _room[atom]) is (1, 1)
        || ((Element(atom), _room[atom]) is (7, 0) && _graph[atom].ToArray().Any(other => _room[other] > 0));

    private bool HasStretchedBond()
    {
        double Radius(int atom) => Elements.CovalentRadius(Element(atom));
        bool IsOpen(int atom) => _room[atom] > 0 && Element(atom) != 1;
        var near = new Neighbourhood(_molecule, LongestStretch * 2 * Atoms.Max(Radius));
        return Atoms.Any(atom => Element(atom) == 6 && _room[atom] < 0)
            || Atoms
                .Where(IsOpen)
                .Any(atom =>
                    near.Of(atom)
                        .Exists(other =>
                            IsOpen(other.Atom)
                            && Math.Sqrt(other.SquaredDistance) < LongestStretch * (Radius(atom) + Radius(other.Atom))
                            && !_graph[atom].Contains(other.Atom)
                            && !_graph[atom].ContainsAny(_graph[other.Atom])
                        )
                );
    }
}
