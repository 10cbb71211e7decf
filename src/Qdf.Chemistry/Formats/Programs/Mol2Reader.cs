namespace Qdf.Chemistry.Formats;

/// <summary>One molecule of a MOL2 file. The format has no formal charges, so they follow from the bonds.</summary>
internal sealed class Mol2Reader(MoleculeDraft draft, LineReader lines)
{
    private const string Section = "@<TRIPOS>";

    private readonly List<(string[] Words, long Line)> _atoms = [];
    private readonly List<string[]> _bonds = [];
    private readonly List<string> _header = [];
    private int? _statedCharge;

    public static bool Fits(SourceFile file) => file.Start.Contains(Section);

    public static IEnumerable<QdfMolecule> Read(SourceFile file)
    {
        while (file.Lines.MoveToText() && !IsStart(file.Lines.Text)) { }
        file.Lines.Repeat();
        return file.ReadRecords(draft => new Mol2Reader(draft, file.Lines).ReadRecord());
    }

    private static bool IsStart(ReadOnlySpan<char> line) => line.StartsWith($"{Section}MOLECULE");

    private void ReadRecord()
    {
        ReadSections();
        draft.LengthUnit = LengthUnit.Angstrom;
        draft.Id = _header is [not ("" or "*****") and var title, ..] ? title : null;

        // Dummy atoms and lone pairs have no nucleus.
        List<(string[] Words, long Line)> real = _atoms.FindAll(atom =>
            atom.Words[5].Split('.')[0] is not ("Du" or "LP" or "Lp" or "EP")
        );
        HashSet<string> bonded = [.. _bonds.SelectMany(bond => bond[1..3])];
        bool isSybyl = real.Exists(atom => atom.Words[5].Contains('.'));
        foreach ((string[] words, long line) in real)
        {
            draft.Line = line;
            draft.AddAtom(Element(words[5], isSybyl || !bonded.Contains(words[0])), words[2], words[3], words[4]);
        }

        draft.Line = draft.FirstLine;
        var stated = new Words(_header.ElementAtOrDefault(1));
        int?[] counts = [NumberText.Integer(stated.Next()), NumberText.Integer(stated.Next())];
        if (counts[0] != _atoms.Count || counts[1] > _bonds.Count)
        {
            string found = $"there are {_atoms.Count} and {_bonds.Count}";
            draft.Fault(CountMismatch, $"The counts say {counts[0]} atoms and {counts[1]} bonds, but {found}.");
        }
        else if (!draft.IsFaulty)
        {
            AddBonds([.. real.Select(atom => atom.Words)], isSybyl);
        }
    }

    private void ReadSections()
    {
        string section = "MOLECULE";
        while (lines.Move() && !IsStart(lines.Text))
        {
            switch (section, draft.AllowsAtoms(_atoms.Count) ? WordsOf(lines.Text) : [])
            {
                case (_, [var heading, ..]) when heading.StartsWith(Section, StringComparison.Ordinal):
                    section = heading[Section.Length..];
                    break;
                case ("MOLECULE", var words) when _header.Count < 4 && (words is not [] || _header is []):
                    _header.Add(lines.Text.ToString());
                    break;
                case (_, [] or [['#', ..], ..]):
                    break;
                case ("ATOM", { Length: >= 6 } words):
                    _atoms.Add((words, lines.Number));
                    break;
                case ("BOND", { Length: >= 4 } words):
                    _bonds.Add(words);
                    break;
                case ("ATOM" or "BOND", _):
                    draft.Fault(InvalidRecord, $"{Quote(lines.Text)} is not a whole line of the section {section}.");
                    break;
                case ("UNITY_ATOM_ATTR", ["charge", var charge]):
                    _statedCharge = (_statedCharge ?? 0) + RecordFields.ParseCharge(charge);
                    break;
                case ("CRYSIN", _):
                    draft.Fault(PeriodicCell, "Cells are not read from this format. Convert it with 'ase convert'.");
                    break;
            }
        }

        lines.Repeat();
    }

    // A type of AMBER or GAFF starts with its element: ca, na and os are carbon, nitrogen and oxygen.
    private static string Element(string type, bool isSymbol)
    {
        string letters = string.Concat(type.SkipWhile(char.IsDigit).TakeWhile(char.IsLetter));
        bool isOrganic = letters != "" && Holds("HCNOSPFI", letters[..1]);
        bool isWhole =
            isSymbol || letters is [< 'a', >= 'a'] || WordsOf("cl br si CL BR SI SE FE CU NI").Contains(letters);
        return isOrganic && !(isWhole && AtomLine.Element(letters) is not null) ? letters[..1] : letters;
    }

    private void AddBonds(string[][] atoms, bool isSybyl)
    {
        // AMBER's tleap writes every bond as single.
        var places = atoms.Index().ToLookup(atom => atom.Item[0], atom => atom.Index);
        bool noOrders = !isSybyl && _bonds.TrueForAll(bond => bond[3] == "1");
        StatedBond Bond(string[] words)
        {
            (int first, int second) = (places[words[1]].First(), places[words[2]].First());
            bool shared = atoms[first][5] is "O.co2" or "C.cat" || atoms[second][5] is "O.co2" or "C.cat";
            int order = words[3] is "2" or "3" ? words[3][0] - '0' : 1;
            return new(first, second, noOrders || shared || words[3] == "ar" ? LewisStructure.Undecided : order);
        }

        var bonds = _bonds.Where(bond => places.Contains(bond[1]) && places.Contains(bond[2]) && bond[3] != "nc");
        var lewis = new LewisStructure(draft.Atoms, bonds.Select(Bond));
        int Certain(string[] atom, int i) => atom[5] == "N.4" ? 1 : lewis.Charge(i, mayBeAnion: atom[5] == "O.co2");
        int[] certain = [.. atoms.Select(Certain)];
        int[] likely = lewis.LacksHydrogens ? certain : [.. atoms.Select((_, i) => lewis.Charge(i, mayBeAnion: true))];

        // Some programs make partial charges add up to zero for any molecule, and Gasteiger's start from a guess.
        double[] partial = [.. _atoms.Select(atom => NumberText.OrNaN(atom.Words.ElementAtOrDefault(8)))];
        bool addsUp = partial.Any(charge => charge != 0) && Math.Abs(partial.Sum() - Math.Round(partial.Sum())) < 0.1;
        int? total = _statedCharge ?? (addsUp && !lewis.LacksHydrogens ? RecordFields.Whole(partial.Sum()) : null);
        bool isWeak = _statedCharge is null && (total == 0 || Holds(_header.ElementAtOrDefault(3), "GAST"));
        draft.Charge = total is null || (isWeak && lewis.IsComplete && total != certain.Sum()) ? likely.Sum() : total;
        if (total is null ? !lewis.IsComplete && !lewis.LacksHydrogens : total != likely.Sum())
        {
            string stated = total is null ? "states no charge" : $"has charges that add up to {total}";
            draft.Warn("unclear charges", $"It {stated}, and its bonds imply {likely.Sum()}. {draft.Charge} is taken.");
        }

        // Where the total rules an anion out, it is a radical.
        bool radicals = draft.Charge != likely.Sum() && draft.Charge == certain.Sum();
        draft.Bonds = new BondDraft();
        draft.Bonds.Bonds.AddRange(lewis.Bonds);
        for (int i = 0; i < atoms.Length; i++)
        {
            draft.Bonds.Charges[i] = radicals ? certain[i] : likely[i];
            draft.Bonds.Radicals[i] = radicals && certain[i] != likely[i] ? BondDraft.Doublet : 0;
        }
    }
}
