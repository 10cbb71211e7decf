namespace Qdf.Chemistry;

/// <summary>
/// Bond orders and formal charges for a file that leaves them open, as MOL2 does in aromatic rings, carboxylates and
/// amidinium ions. Double bonds are placed so that first every carbon, and then every other atom, has its valence.
/// </summary>
internal sealed class LewisStructure
{
    public const int Undecided = 4;
    private const int MostSteps = 10_000;

    private readonly int[] _elements;
    private readonly StatedBond[] _bonds;
    private readonly ILookup<int, int> _bondsOf;
    private readonly HashSet<int> _undecided;

    // The undecided bond that is each atom's double bond.
    private readonly Dictionary<int, int> _doubled = [];
    private int _steps;

    /// <param name="bonds">With the order 4 where it is open.</param>
    public LewisStructure(IEnumerable<QdfAtom> atoms, IEnumerable<StatedBond> bonds)
    {
        _elements = [.. atoms.Select(atom => atom.AtomicNumber)];
        _bonds = [.. bonds.Where(bond => bond.First != bond.Second)];
        _undecided = [.. Enumerable.Range(0, _bonds.Length).Where(bond => _bonds[bond].Order == Undecided)];
        _bondsOf = _bonds
            .Index()
            .SelectMany(bond => new[] { (Atom: bond.Item.First, bond.Index), (Atom: bond.Item.Second, bond.Index) })
            .ToLookup(end => end.Atom, end => end.Index);
        foreach (int bond in _undecided)
        {
            SetOrder(bond, 1);
        }

        int[] all = [.. Enumerable.Range(0, _elements.Length)];
        int[] carbons = Array.FindAll(all, atom => _elements[atom] == 6);
        Array.ForEach(all, DoubleOxygens);
        PairUp(carbons, takesCations: false);
        PairUp(carbons, takesCations: true);
        PairUp(all, takesCations: false);

        // One short carbon may be an ion or a radical.
        int open = carbons.Sum(Missing);
        LacksHydrogens = open > 1 || (!_elements.Contains(1) && (open > 0 || all.Any(atom => Missing(atom) > 1)));

        // What is left over is an anion, but for the oxygen of a nitro group and the nitrogen of a triazolium ion.
        bool IsOxide(int atom) => _elements[atom] == 8 && Neighbours(atom).Count() == 1;
        bool IsOnium(int atom, int partner) =>
            _elements[partner] == 7
            && (
                _elements[atom] == 7
                    ? !LacksHydrogens && Neighbours(partner).Count() == 3 && Charge(partner, false) == 0
                    : Neighbours(partner).Count(IsOxide) == 2
            );
        PairUp(all.Where(atom => Neighbours(atom).Any(partner => IsOnium(atom, partner))), takesCations: true);
    }

    public IReadOnlyList<StatedBond> Bonds => _bonds;

    public bool LacksHydrogens { get; }

    /// <summary>Whether the bonds tell the charge: no carbon is short of one, and every metal is a plain ion.</summary>
    public bool IsComplete =>
        _elements
            .Index()
            .All(atom =>
                atom.Item == 6 ? Missing(atom.Index) == 0 : !Valence.IsMetal(atom.Item) || Charge(atom.Index, true) != 0
            );

    /// <param name="mayBeAnion">Whether a missing bond means an electron, and not a hydrogen that is left out.</param>
    public int Charge(int atom, bool mayBeAnion)
    {
        (int element, int used) = (_elements[atom], Used(atom));
        if (used == 0 && Valence.IonCharge(element) is not 0 and int ion)
        {
            return ion;
        }

        if (Valence.IsMetal(element) || element is 1 or 6 || Neighbours(atom).Any(n => Valence.IsMetal(_elements[n])))
        {
            return 0;
        }

        // Sulfonium and phosphonium ions have one bond more than the lowest valence, and PF6- has five pairs shared.
        return (element, used - Valence.Usual(element, 0, 0)) switch
        {
            (5, 1) or (15, 3) or (14, 1) => -1,
            (_, 1) => 1,
            (not (5 or 14), -1) when mayBeAnion => -1,
            _ => 0,
        };
    }

    private IEnumerable<int> Neighbours(int atom) => _bondsOf[atom].Select(bond => _bonds[bond].Other(atom));

    private int Used(int atom) => _bondsOf[atom].Sum(bond => _bonds[bond].Order);

    private int Missing(int atom) => Math.Max(0, (Valence.Usual(_elements[atom], 0, 0) ?? 0) - Used(atom));

    private void SetOrder(int bond, int order) => _bonds[bond] = _bonds[bond] with { Order = order };

    // With four neighbours, sulfur, phosphorus or chlorine uses all its electrons, and with three all but a pair.
    private void DoubleOxygens(int atom)
    {
        int neighbours = _bondsOf[atom].Count();
        int valence = 8 - (Valence.Usual(_elements[atom], 0, 0) ?? 8) - (2 * (4 - neighbours));
        foreach (int bond in _elements[atom] > 14 && neighbours is 3 or 4 ? _bondsOf[atom] : [])
        {
            int other = _bonds[bond].Other(atom);
            if (_elements[other] == 8 && Used(other) == 1 && Used(atom) < valence)
            {
                SetOrder(bond, 2);
                _undecided.Remove(bond);
            }
        }
    }

    private void PairUp(IEnumerable<int> atoms, bool takesCations)
    {
        foreach (int atom in atoms.Where(atom => Missing(atom) > 0 && !_doubled.ContainsKey(atom)))
        {
            _steps = 0;
            _ = FindPartner(atom, [atom], _elements[atom] == 6, takesCations);
        }
    }

    // Takes a free neighbour, or one whose present partner can find another: an augmenting path of a matching.
    private bool FindPartner(int atom, HashSet<int> path, bool forCarbon, bool takesCations)
    {
        // A nitrogen makes the likelier cation.
        var choices = _bondsOf[atom].Where(_undecided.Contains).OrderBy(bond => _elements[_bonds[bond].Other(atom)]);
        foreach (int bond in choices.Where(bond => !path.Contains(_bonds[bond].Other(atom)) && ++_steps < MostSteps))
        {
            int other = _bonds[bond].Other(atom);
            bool canBeCation = _elements[other] is 7 or 8 or 16 && Charge(other, false) == 0 && Used(other) <= 3;
            if (
                _doubled.TryGetValue(other, out int held)
                    ? Release(held, other)
                    : Missing(other) > 0 || (takesCations && canBeCation)
            )
            {
                SetOrder(_doubled[atom] = _doubled[other] = bond, 2);
                return true;
            }
        }

        return false;

        // A carbon's need comes before that of a nitrogen or an oxygen, which can do with a hydrogen or a charge.
        bool Release(int bond, int other)
        {
            int mate = _bonds[bond].Other(other);
            path.UnionWith([other, mate]);
            bool released = FindPartner(mate, path, forCarbon, takesCations);
            path.ExceptWith([other, mate]);
            released = released || (forCarbon && _elements[mate] != 6 && _doubled.Remove(mate));
            SetOrder(bond, released ? 1 : 2);
            return released;
        }
    }
}
