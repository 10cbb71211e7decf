using System.Collections.Immutable;
using Qdf.Chemistry.Densities;

namespace Qdf.Chemistry.Formats;

/// <summary>The record being read. Every format fills one, so that all are checked in the same way.</summary>
internal sealed class MoleculeDraft(ReadContext context, string path, MoleculeFormat format)
{
    /// <summary>The label of an energy that a program writes without a name of the user's.</summary>
    public const string Energy = nameof(Energy);

    private readonly string _stem = FileNames.Stem(path);
    private readonly List<QdfAtom> _atoms = [];
    private readonly List<QdfAtom> _afterNuclearCharge = [];
    private readonly HashSet<string> _passedOver = [];
    private (string Id, string Cause, long Line)? _fault;
    private long _line;
    private long _ordinal;

    public MoleculeFormat Format => format;

    public DataSplit? FileSplit { get; } = FileNames.SplitOf(path, format);

    public ReadContext Context => context;

    /// <summary>False where the text being read was converted from the file, whose lines are others.</summary>
    public bool HasLines { get; init; } = true;

    public string? Id { get; set; }

    /// <summary>
    /// Serves as the id where there is none and the file's name cannot, because it holds several molecules.
    /// </summary>
    public string? Title { get; set; }

    public DataSplit? Split { get; set; }

    public int? Charge { get; set; }

    public int? Multiplicity { get; set; }

    /// <summary>
    /// A number that the file calls the spin, whose meaning shows only once the electrons are counted.
    /// </summary>
    public double? Spin { get; set; }

    /// <summary>What radicals or magnetic moments add up to. A stated multiplicity or spin wins over it.</summary>
    public int? ImpliedMultiplicity { get; set; }

    public BondTable? Bonding { get; set; }

    /// <summary>How many more bonds the atoms should have than the bond table gives them.</summary>
    public int OpenValences { get; set; }

    /// <summary>Whether the file calls the structure 2D (true) or 3D (false).</summary>
    public bool? StatedFlat { get; set; }

    public LengthUnit LengthUnit { get; set; }

    public (RawDensity Values, VoxelGrid? Grid)? Density { get; set; }

    public IReadOnlyList<QdfAtom> Atoms => _atoms;

    public bool IsFaulty => _fault is not null;

    public LabelDraft Labels => field ??= new LabelDraft(this);

    public CellDraft Cell => field ??= new CellDraft(this);

    public ArrayDraft Arrays => field ??= new ArrayDraft(this);

    public bool IsFirst => _ordinal == 1;

    public double AngstromsPerUnit => LengthUnit == LengthUnit.Bohr ? LengthUnits.AngstromsPerBohr : 1;

    /// <param name="line">0 in a format that has no lines.</param>
    public void Start(long line)
    {
        _atoms.Clear();
        _afterNuclearCharge.Clear();
        Labels.Start();
        Cell.Start();
        Arrays.Start();
        (_fault, _line, OpenValences) = (null, line, 0);
        (Id, Title, Split, StatedFlat, LengthUnit) = (null, null, FileSplit, null, context.Options.LengthUnit);
        (Charge, Multiplicity, Spin, ImpliedMultiplicity, Bonding, Density) = (null, null, null, null, null, null);
        _ordinal++;
    }

    /// <summary>Spoils the record. Only its first fault is reported, since the others tend to follow from it.</summary>
    public void Fault(string errorId, string cause, long? line = null) => _fault ??= (errorId, cause, line ?? _line);

    public SourceLocation At(long line) => new(path, HasLines && line > 0 ? line : null);

    public void Warn(string kind, string cause, long line) => context.Warnings.Add(kind, At(line), cause);

    /// <summary>Warns, once for the whole command, of numbers that a molecule has no place for.</summary>
    public void Drop(string what, string why, long line) =>
        context.Warnings.Once($"{what} is not read, as {why}.", At(line));

    /// <summary>Mentions a field of text, once for the file and only to those who ask for detail.</summary>
    public void PassOver(string name)
    {
        if (_passedOver.Count < ReadLimits.Labels && _passedOver.Add(name))
        {
            context.Reporter.Explain($"{path}: {Words.Quote(name)} is not a label, and is not read.");
        }
    }

    /// <summary>Adds an atom that is given as numbers.</summary>
    public void AddAtom(double atomicNumber, QdfPoint position, long? line = null)
    {
        if (!double.IsInteger(atomicNumber) || atomicNumber < 1 || atomicNumber > Elements.Count)
        {
            Fault(DataErrors.UnknownElement, $"{NumberText.Write(atomicNumber)} is not an atomic number.", line);
        }
        else if (!(position.DistanceTo(default) <= ReadLimits.Coordinate))
        {
            Fault(
                DataErrors.InvalidNumber,
                $"The position {position} is not finite, or is beyond the limit of {ReadLimits.Coordinate}."
            );
        }
        else if (AllowsAtoms(_atoms.Count + 1, _line))
        {
            _atoms.Add(new QdfAtom((int)atomicNumber, position.X, position.Y, position.Z));
        }
    }

    public void AddAtom(
        ReadOnlySpan<char> element,
        ReadOnlySpan<char> x,
        ReadOnlySpan<char> y,
        ReadOnlySpan<char> z,
        long line
    )
    {
        if (IsFaulty)
        {
            return;
        }

        if (element.IsEmpty || z.IsEmpty)
        {
            Fault(
                DataErrors.InvalidRecord,
                "An atom needs an element and three coordinates, and this line has fewer.",
                line
            );
        }
        else if (CellDraft.IsEdge(element))
        {
            Cell.AddEdge(x, y, z, line);
        }
        else if (!AtomLine.TryParseElement(element, out int atomicNumber))
        {
            Fault(DataErrors.UnknownElement, $"{Words.Quote(element)} is not an element.", line);
        }
        else if (AllowsAtoms(_atoms.Count + 1, line))
        {
            _atoms.Add(new QdfAtom(atomicNumber, Coordinate(x, line), Coordinate(y, line), Coordinate(z, line)));
        }
    }

    /// <summary>
    /// GAMESS writes "C 6.0 x y z". That is taken to be so only if the first number of every atom is its nuclear
    /// charge.
    /// </summary>
    public void OfferFourthNumber(ReadOnlySpan<char> word)
    {
        if (
            !IsFaulty
            && _atoms is [.., var atom]
            && atom.X == atom.AtomicNumber
            && NumberText.TryParse(word, out double z)
            && Math.Abs(z) <= ReadLimits.Coordinate
        )
        {
            _afterNuclearCharge.Add(new QdfAtom(atom.AtomicNumber, atom.Y, atom.Z, z));
        }
    }

    public bool AllowsAtoms(long count, long line)
    {
        if (count > ReadLimits.Atoms)
        {
            Fault(DataErrors.LimitExceeded, $"The molecule has more atoms than the limit of {ReadLimits.Atoms}.", line);
        }

        return count <= ReadLimits.Atoms;
    }

    public Outcome Finish(bool isLast)
    {
        bool alone = isLast && _ordinal == 1;
        string id = Id ?? (alone ? _stem : Title ?? $"{_stem}_{_ordinal}");
        ImmutableArray<QdfAtom> atoms = IsFaulty ? [] : AtomsInAngstroms();
        QdfCell? cell = Cell.Finish(AngstromsPerUnit);
        if (atoms.IsEmpty)
        {
            Fault(DataErrors.InvalidRecord, "The record has no atoms.");
        }
        else if (Geometry.FindOverlap(atoms, cell) is (int first, int second))
        {
            string hint = atoms.All(atom => atom.Position == default) ? " The record has no coordinates." : "";
            Fault(
                DataErrors.OverlappingAtoms,
                $"Atoms {first + 1} ({atoms[first].Element}) and {second + 1} ({atoms[second].Element}) are in the same place.{hint}"
            );
        }

        if (_fault is var (errorId, cause, line))
        {
            return new Outcome(null, DataErrors.LeftOut(id, errorId, cause, At(line)));
        }

        // The moments of a crystal are guesses for a calculation, and no spin state.
        Charge ??= Arrays.Charge;
        ImpliedMultiplicity ??= cell is null && Arrays.UnpairedElectrons is > 0 and int unpaired ? unpaired + 1 : null;
        Multiplicity ??= SpinText.FromSpin(Spin, atoms, Charge ?? 0) ?? ImpliedMultiplicity;
        (LabelDictionary<double> labels, IReadOnlyDictionary<string, string> units) = Labels.Finish();
        var molecule = new QdfMolecule(id, atoms)
        {
            Properties = labels,
            Units = units,
            Split = Split,
            Charge = Charge ?? 0,
            Multiplicity = Multiplicity,
            ImplicitHydrogens = CountImplicitHydrogens(),
            Bonding = Bonding,
            Cell = cell,
            Source = At(_line),
            Alias = alone && Id is not null ? _stem : Title,
        };
        if (Crowding.Describe(molecule) is { } crowding)
        {
            return new Outcome(null, DataErrors.LeftOut(id, DataErrors.LimitExceeded, crowding, At(_line)));
        }

        WarnOfUnusualStructure(molecule);
        molecule = Arrays.Finish(molecule, AngstromsPerUnit, _line);
        return Density is var (density, grid)
            ? DensityDraft.Finish(molecule, density, grid, this)
            : new Outcome(molecule, null);
    }

    // A charge or spin that only a data field states explains as many open valences.
    private int CountImplicitHydrogens() =>
        Bonding is null
            ? OpenValences
            : Math.Max(
                0,
                OpenValences
                    - Math.Abs((Charge ?? 0) - Bonding.Charges.Sum())
                    - Math.Max(0, (Multiplicity ?? 1) - (ImpliedMultiplicity ?? 1))
            );

    private ImmutableArray<QdfAtom> AtomsInAngstroms()
    {
        List<QdfAtom> atoms =
            _afterNuclearCharge.Count == _atoms.Count && _atoms.Count > 1 ? _afterNuclearCharge : _atoms;
        double scale = AngstromsPerUnit;
        return
        [
            .. atoms.Select(atom => new QdfAtom(atom.AtomicNumber, atom.X * scale, atom.Y * scale, atom.Z * scale)),
        ];
    }

    private void WarnOfUnusualStructure(QdfMolecule molecule)
    {
        context.Warnings.State(molecule.Source, molecule.Id, molecule.Charge, molecule.Multiplicity);
        if (molecule.Cell is null && Geometry.IsDrawing(molecule.Atoms, StatedFlat))
        {
            Warn(
                "2D structures",
                $"{Words.Quote(molecule.Id)} is a 2D structure. Models need 3D coordinates, with hydrogens.",
                _line
            );
        }
        else if (molecule.ImplicitHydrogens > 0)
        {
            string cause =
                $"By its bonds, {Words.Quote(molecule.Id)} lacks {molecule.ImplicitHydrogens} of its hydrogens.";
            Warn("molecules that lack hydrogens", $"{cause} Models need them all, and 'obabel -h' adds them.", _line);
        }
    }

    private double Coordinate(ReadOnlySpan<char> text, long line)
    {
        if (!NumberText.TryParse(text, out double value, decimalComma: true) || !double.IsFinite(value))
        {
            Fault(DataErrors.InvalidNumber, $"The coordinate {Words.Quote(text)} is not a finite number.", line);
        }
        else if (Math.Abs(value) > ReadLimits.Coordinate)
        {
            Fault(
                DataErrors.LimitExceeded,
                $"The coordinate {Words.Quote(text)} is beyond the limit of {ReadLimits.Coordinate}.",
                line
            );
        }

        return value;
    }
}
