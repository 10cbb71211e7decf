namespace Qdf.Chemistry.Formats;

/// <summary>The comment line of a QM9 file (Ramakrishnan, Dral, Rupp and von Lilienfeld 2014).</summary>
internal static class Qm9Record
{
    /// <summary>Frequencies, SMILES and InChI follow the atoms.</summary>
    public const int ClosingLines = 3;

    public const string IdPrefix = "dsgdb9nsd_";

    /// <summary>The factor that the QDF authors used, which their published energies carry.</summary>
    public const double ElectronVoltsPerHartree = 27.2114;

    /// <summary>How many of <see cref="Labels"/> are in the file. The rest are atomization energies.</summary>
    public const int Columns = 15;

    private const int FirstEnergy = 10;

    public static readonly LabelHeading[] Labels =
    [
        .. In("GHz", "A", "B", "C"),
        new("Mu", "Debye"),
        new("Alpha", "Bohr^3"),
        .. In(EnergyUnits.Hartree, "Homo", "Lumo", "Gap"),
        new("R2", "Bohr^2"),
        .. In(EnergyUnits.Hartree, "Zpve", "U0", "U", "H", "G"),
        new("Cv", "cal/(mol K)"),
        .. In("eV", "AtomizationEnergy", "AtomizationEnergy298", "AtomizationEnthalpy", "AtomizationFreeEnergy"),
    ];

    /// <summary>U0, U, H and G of each free atom in Hartree, by atomic number.</summary>
    public static readonly Dictionary<int, double[]> AtomEnergies = new()
    {
        [1] = [-0.500273, -0.498857, -0.497912, -0.510927],
        [6] = [-37.846772, -37.845355, -37.844411, -37.861317],
        [7] = [-54.583861, -54.582445, -54.581501, -54.598897],
        [8] = [-75.064579, -75.063163, -75.062219, -75.079532],
        [9] = [-99.718730, -99.717314, -99.716370, -99.733544],
    };

    /// <summary>"gdb 7" alone is only a title. A set with a tag of its own must have every column.</summary>
    public static bool IsHeader(ReadOnlySpan<char> comment) =>
        !comment.Contains('=')
        && WordsOf(comment) is [[>= 'A', ..] tag, var index, .. var values]
        && NumberText.TryInteger(index, out _)
        && values.TakeWhile(word => NumberText.IsNumber(word)).Count() is > 0 and int numbers
        && (tag == "gdb" || numbers == Columns);

    /// <summary>Sets the id and labels of a draft that has its atoms.</summary>
    public static void Read(string header, MoleculeDraft draft)
    {
        string[] words = WordsOf(header);
        (string tag, int? index) = (words[0], NumberText.Integer(words[1]));
        (draft.Id, draft.Title) = tag == "gdb" ? ($"{IdPrefix}{index:D6}", default(string)) : (null, $"{tag}_{index}");
        (draft.LengthUnit, draft.Line) = (LengthUnit.Angstrom, draft.FirstLine + 1);
        List<double> values = [.. words[2..].Select(word => NumberText.OrNaN(word))];
        if (values.Count != Columns)
        {
            draft.Fault(CountMismatch, $"A QM9 record has {Columns} properties, and this one has {values.Count}.");
            return;
        }

        // No molecule of QM9 has a zero-point energy of zero. Other sets fill the columns that they lack with zeros.
        bool borrowed = tag != "gdb" || values[FirstEnergy - 1] == 0;
        if (borrowed)
        {
            const string Cause = "The record only has QM9's layout. Its zeros are not read as labels";
            draft.Warn("records that are not QM9's", $"{Cause}, and it has no atomization energies.");
        }
        else if (draft.Atoms.FindAll(atom => !AtomEnergies.ContainsKey(atom.AtomicNumber)) is [var other, ..])
        {
            string cause = $"QM9 has no reference energy for {other.Element}";
            draft.Warn("QM9 records with other elements", $"{cause}, so the molecule has no atomization energies.");
        }
        else
        {
            double Atomization(double energy, int i) =>
                (energy - draft.Atoms.Sum(atom => AtomEnergies[atom.AtomicNumber][i])) * ElectronVoltsPerHartree;
            values.AddRange(values[FirstEnergy..^1].Select(Atomization));
        }

        foreach ((LabelHeading label, double value) in Labels.Zip(values).Where(each => !borrowed || each.Second != 0))
        {
            draft.Labels.Add(label.Name, value, label.Unit, required: true);
        }
    }

    private static IEnumerable<LabelHeading> In(string unit, params string[] names) =>
        names.Select(name => new LabelHeading(name, unit));
}
