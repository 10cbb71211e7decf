using System.Collections.Immutable;

namespace Qdf.Chemistry.Formats;

/// <summary>One record as it is being read. Every format fills these, so that all are checked alike.</summary>
/// <param name="firstLine">0 in a format that has no lines.</param>
internal sealed class MoleculeDraft(SourceFile file, long firstLine)
{
    /// <summary>The label of an energy that a program writes without a name of the user's.</summary>
    public const string Energy = nameof(Energy);

    private (string Id, string Cause, long Line)? _fault;

    public SourceFile File => file;

    public ReadContext Context => file.Context;

    public long FirstLine { get; set; } = firstLine;

    /// <summary>The line that faults and warnings name. Unless it is set, that which is being read.</summary>
    public long? Line { get; set; }

    public string? Id { get; set; }

    /// <summary>Serves as the id where there is none, and the file holds several molecules.</summary>
    public string? Title { get; set; }

    public DataSplit? Split { get; set; } = file.Split;

    public int? Charge { get; set; }

    public int? Multiplicity { get; set; }

    /// <summary>What the file calls the spin, whose meaning shows only once the electrons are counted.</summary>
    public double? Spin { get; set; }

    public BondDraft? Bonds { get; set; }

    /// <summary>The hydrogens that the record says it lacks.</summary>
    public int? ImplicitHydrogens { get; set; }

    /// <summary>Whether the file calls the structure 2D (true) or 3D (false).</summary>
    public bool? StatedFlat { get; set; }

    public LengthUnit LengthUnit { get; set; } = file.Context.Options.LengthUnit;

    /// <summary>In <see cref="LengthUnit"/>.</summary>
    public List<QdfAtom> Atoms { get; } = new(32);

    public List<QdfConstraint> Constraints { get; } = [];

    public Dictionary<string, string> Texts { get; } = LabelDictionary.New<string>();

    public LabelDraft Labels => field ??= new LabelDraft(this);

    public CellDraft Cell => field ??= new CellDraft(this);

    public ArrayDraft Arrays => field ??= new ArrayDraft(this);

    public bool IsFaulty => _fault is not null;

    public double AngstromsPerUnit => LengthUnit == LengthUnit.Bohr ? LengthUnits.AngstromsPerBohr : 1;

    public SourceLocation Location => file.At(Line ?? file.Line);

    /// <summary>Spoils the record. Only its first fault is reported, since the others tend to follow from it.</summary>
    public void Fault(string errorId, string cause, long? line = null) =>
        _fault ??= (errorId, cause, line ?? Line ?? file.Line);

    public void Warn(string kind, string cause) => Context.Reporter.WarnOf(kind, Location, cause);

    /// <summary>Warns, once for the whole command, of something that a molecule has no place for.</summary>
    public void Drop(string what, string why) => Context.Reporter.WarnOnce($"{what} is not read, as {why}.", Location);

    public void AddAtoms(double[] atomicNumbers, double[] xyz)
    {
        foreach ((double atomicNumber, QdfPoint position) in atomicNumbers.Zip(QdfPoint.FromComponents(xyz)))
        {
            AddAtom(atomicNumber, position);
        }
    }

    public void AddAtom(double atomicNumber, QdfPoint position)
    {
        double largest = Math.Max(Math.Abs(position.X), Math.Max(Math.Abs(position.Y), Math.Abs(position.Z)));
        if (!double.IsInteger(atomicNumber) || atomicNumber < 1 || atomicNumber > Elements.Count)
        {
            Fault(UnknownElement, $"{NumberText.Write(atomicNumber)} is not an atomic number.");
        }
        else if (!(largest <= ReadLimits.Coordinate))
        {
            string cause = $"The position {position} is not finite, or is beyond the limit of {ReadLimits.Coordinate}.";
            Fault(double.IsFinite(largest) ? LimitExceeded : InvalidNumber, cause);
        }
        else if (AllowsAtoms(Atoms.Count + 1))
        {
            Atoms.Add(new QdfAtom((int)atomicNumber, position.X, position.Y, position.Z));
        }
    }

    public void AddAtom(ReadOnlySpan<char> element, ReadOnlySpan<char> x, ReadOnlySpan<char> y, ReadOnlySpan<char> z)
    {
        if (element.IsEmpty || z.IsEmpty)
        {
            Fault(InvalidRecord, "An atom needs an element and three coordinates, and this line has fewer.");
        }
        else if (CellDraft.IsEdge(element))
        {
            Cell.AddEdge(x, y, z);
        }
        else if (AtomLine.Element(element) is { } atomicNumber)
        {
            AddAtom(atomicNumber, new QdfPoint(Coordinate(x), Coordinate(y), Coordinate(z)));
        }
        else
        {
            Fault(UnknownElement, $"{Quote(element)} is not an element.");
        }
    }

    public bool AllowsAtoms(long count)
    {
        if (count > ReadLimits.Atoms)
        {
            Fault(LimitExceeded, $"The molecule has more atoms than the limit of {ReadLimits.Atoms}.");
        }

        return !IsFaulty;
    }

    /// <summary>The molecule, or null after reporting its fault.</summary>
    /// <param name="number">Its place in the file, or null if it is alone there.</param>
    public QdfMolecule? Finish(long? number)
    {
        (Line, double scale) = (FirstLine, AngstromsPerUnit);
        string id = Id ?? (number is null ? file.Stem : Title ?? $"{file.Stem}_{number}");
        ImmutableArray<QdfAtom> atoms =
        [
            .. scale == 1 ? Atoms : Atoms.ConvertAll(atom => atom.At(scale * atom.Position)),
        ];
        int charge = Charge ?? Bonds?.Charge ?? Arrays.Charge;
        BondTable? bonding = IsFaulty ? null : Bonds?.Table(atoms.Length);
        QdfCell? cell = Cell.Finish(scale);

        // The moments of a crystal are no spin state.
        int? impliedSpin = Bonds?.Multiplicity ?? (cell is null ? Arrays.Multiplicity() : null);
        var molecule = new QdfMolecule(id, atoms)
        {
            Split = Split,
            Charge = charge,
            Multiplicity = Multiplicity ?? SpinText.FromSpin(Spin, atoms, charge) ?? impliedSpin,
            Bonding = bonding,
            Cell = cell,
            Constraints = [.. Constraints],
            Smiles = Texts.Remove("smiles", out string? smiles) ? smiles : null,
            TextProperties = Context.Packer.Pack(Texts),
            Source = Location,
            Alias = number is null && Id is not null ? file.Stem : Title,
        };
        CheckGeometry(molecule);
        if (_fault is var (errorId, cause, line))
        {
            return Context.Reporter.LeaveOut(molecule with { Source = file.At(line) }, errorId, cause);
        }

        int lacking = ImplicitHydrogens ?? (bonding is null ? 0 : Bonds!.ImplicitHydrogens(molecule));
        molecule = Arrays.AddTo(Labels.AddTo(molecule with { ImplicitHydrogens = lacking }));
        WarnOfUnusualStructure(molecule);
        return molecule;
    }

    private void CheckGeometry(QdfMolecule molecule)
    {
        ImmutableArray<QdfAtom> atoms = molecule.Atoms;
        if (IsFaulty || atoms.IsEmpty)
        {
            Fault(InvalidRecord, "The record has no atoms.");
        }
        else if (Constraints.Exists(constraint => constraint.Atoms.Max() > atoms.Length))
        {
            Fault(InvalidRecord, "A constraint names an atom that the record lacks.");
        }
        else if (Geometry.FindOverlap(atoms, molecule.Cell) is (int first, int second))
        {
            string hint = atoms.All(atom => atom.Position == default) ? " The record has no coordinates." : "";
            string pair = $"{first + 1} ({atoms[first].Element}) and {second + 1} ({atoms[second].Element})";
            Fault(OverlappingAtoms, $"Atoms {pair} are in the same place.{hint}");
        }
        else if (Crowding.Describe(molecule) is { } crowding)
        {
            Fault(LimitExceeded, crowding);
        }
    }

    private void WarnOfUnusualStructure(QdfMolecule molecule)
    {
        Context.Reporter.WarnOfSpin(molecule);
        if (molecule.Cell is null && Geometry.IsDrawing(molecule.Atoms, StatedFlat))
        {
            Warn("2D structures", $"{Quote(molecule.Id)} is a 2D structure. Models need 3D and all hydrogens.");
        }
        else if (molecule.ImplicitHydrogens > 0)
        {
            string cause = $"By its bonds, {Quote(molecule.Id)} lacks {molecule.ImplicitHydrogens} of its hydrogens.";
            Warn("molecules that lack hydrogens", $"{cause} Models need them all, and 'obabel -h' adds them.");
        }
    }

    private double Coordinate(ReadOnlySpan<char> text)
    {
        double value = NumberText.OrNaN(text);
        if (!double.IsFinite(value))
        {
            Fault(InvalidNumber, $"The coordinate {Quote(text)} is not a finite number.");
        }

        return value;
    }
}
