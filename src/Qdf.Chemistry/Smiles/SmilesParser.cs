using System.Globalization;
using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Smiles;

/// <summary>
/// Reads a SMILES into the graph that geometries are built from and checked against. Open Babel's own reading cannot
/// serve as that check: it drops the configuration of double bonds in rings, and makes radicals of aromatic rings that
/// are written wrongly.
/// </summary>
internal sealed partial class SmilesParser
{
    public const int MostAtoms = 300;

    private readonly SmilesGraph _graph = new();
    private readonly List<SmilesAtom> _atoms = [];
    private readonly List<(int, int)> _maybeAromatic = [];
    private readonly HashSet<(int From, int To)> _rising = [];
    private readonly Dictionary<int, (int Atom, char Bond, int Place)> _openRings = [];

    /// <summary>The atoms are in the order written, followed by the implied hydrogens.</summary>
    public static SmilesGraph Parse(string smiles)
    {
        var parser = new SmilesParser();
        parser.ReadChains(smiles);
        SmilesStereo.AddBonds(parser._graph, parser._rising);
        AromaticBonds.Alternate(parser._graph, parser._atoms, parser._maybeAromatic);
        parser.AddHydrogens();
        SmilesStereo.AddCentres(parser._graph, parser._atoms);
        return parser._graph;
    }

    public static bool IsValid(string text)
    {
        try
        {
            return Parse(text).Count > 0;
        }
        catch (QdfException)
        {
            return false;
        }
    }

    private void ReadChains(string text)
    {
        var branches = new Stack<int>();
        (int previous, char bond, bool needsAtom) = (-1, '\0', true);
        for (int i = 0; i < text.Length; )
        {
            switch (text[i])
            {
                case '-' or '=' or '#' or ':' or '/' or '\\' when previous >= 0 && bond == '\0':
                    bond = text[i++];
                    break;
                case '(' when !needsAtom && bond == '\0':
                    branches.Push(previous);
                    (needsAtom, i) = (true, i + 1);
                    break;
                case ')' when !needsAtom && bond == '\0' && branches.Count > 0:
                    (previous, i) = (branches.Pop(), i + 1);
                    break;
                case '.' when previous >= 0 && bond == '\0':
                    (previous, needsAtom, i) = (-1, true, i + 1);
                    break;
                case var _ when !needsAtom && RingNumber().Match(text, i) is { Success: true } ring:
                    Ring(int.Parse(ring.Groups["n"].ValueSpan, CultureInfo.InvariantCulture), previous, bond);
                    (bond, i) = ('\0', i + ring.Length);
                    break;
                case '-' or '=' or '#' or ':' or '/' or '\\' or '(' or ')' or '.' or '%' or (>= '0' and <= '9'):
                    throw SmilesErrors.Invalid($"'{text[i]}' cannot stand at position {i + 1}");
                default:
                    (previous, bond, needsAtom) = (Append(SmilesAtom.Read(text, ref i), previous, bond), '\0', false);
                    break;
            }
        }

        string? fault =
            text == "" ? "it is empty"
            : branches.Count > 0 ? "a parenthesis is never closed"
            : needsAtom || bond != '\0' ? "it ends where an atom must follow"
            : _openRings.Count > 0 ? $"ring {_openRings.Keys.First()} is never closed"
            : null;
        if (fault is not null)
        {
            throw SmilesErrors.Invalid(fault);
        }
    }

    private int AddAtom(int atomicNumber, int charge) =>
        _graph.Count < MostAtoms
            ? _graph.AddAtom(atomicNumber, charge)
            : throw new QdfException(
                SmilesErrors.EmbeddingFailed,
                $"The SMILES has more atoms than the limit of {MostAtoms}."
            );

    private int Append(SmilesAtom written, int previous, char bond)
    {
        int atom = AddAtom(written.AtomicNumber, written.Charge);
        _atoms.Add(written);
        if (previous >= 0)
        {
            written.Follows = true;
            written.Written.Add(previous);
            _atoms[previous].Written.Add(atom);
            Join(previous, atom, bond);
        }

        return atom;
    }

    [GeneratedRegex(@"\G((?<n>[0-9])|%(?<n>[0-9]{2})|%\((?<n>[0-9]{1,5})\))")]
    private static partial Regex RingNumber();

    private void Ring(int number, int atom, char bond)
    {
        _atoms[atom].HasRingDigit = true;
        if (!_openRings.Remove(number, out var open))
        {
            _openRings[number] = (atom, bond, _atoms[atom].Written.Count);
            _atoms[atom].Written.Add(-1);
            return;
        }

        // A slash at the closing digit is read from the other end.
        char seenFromStart = bond switch
        {
            '/' => '\\',
            '\\' => '/',
            _ => bond,
        };
        if (
            open.Atom == atom
            || _graph.Order(open.Atom, atom) > 0
            || (open.Bond != '\0' && bond != '\0' && open.Bond != seenFromStart)
        )
        {
            throw SmilesErrors.Invalid($"the ring closure at atom {atom + 1} repeats or contradicts a bond");
        }

        _atoms[open.Atom].Written[open.Place] = atom;
        _atoms[atom].Written.Add(open.Atom);
        Join(open.Atom, atom, bond == '\0' ? open.Bond : seenFromStart);
    }

    private void Join(int from, int to, char bond)
    {
        _graph.SetBond(
            from,
            to,
            bond switch
            {
                '=' => 2,
                '#' => 3,
                _ => 1,
            }
        );
        if (bond is '/' or '\\')
        {
            _rising.Add(bond == '/' ? (from, to) : (to, from));
        }

        // An aromatic bond makes its atoms aromatic, also in upper case.
        if (bond == ':')
        {
            (_atoms[from], _atoms[to]) = (_atoms[from] with { Aromatic = true }, _atoms[to] with { Aromatic = true });
        }

        if (bond is not ('-' or '=' or '#') && _atoms[from].Aromatic && _atoms[to].Aromatic)
        {
            _maybeAromatic.Add((from, to));
        }
    }

    private void AddHydrogens()
    {
        foreach ((int i, SmilesAtom atom) in _atoms.Index())
        {
            int used = _graph.ValenceOf(i) + (atom.Hydrogens ?? 0);
            int? usual = Valence.Usual(atom.AtomicNumber, atom.Charge, used);
            bool ammonium =
                (atom.AtomicNumber, atom.Charge) == (7, 0)
                && (used == 4 || _graph.Neighbours(i).Count + atom.Hydrogens > 3);
            if (ammonium || (usual is null && atom.AtomicNumber is 1 or (>= 5 and <= 9)))
            {
                throw SmilesErrors.Invalid(
                    $"atom {i + 1} ({Elements.Symbol(atom.AtomicNumber)}) has {used} bonds, too many for its charge"
                );
            }

            // In the order of neighbours, the hydrogen in brackets comes straight after the atom before.
            for (int left = atom.Hydrogens ?? (usual ?? used) - used; left > 0; left--)
            {
                int hydrogen = AddAtom(1, 0);
                _graph.SetBond(i, hydrogen, 1);
                atom.Written.Insert(atom.Follows ? 1 : 0, hydrogen);
            }
        }
    }
}
