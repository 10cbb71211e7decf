using System.Globalization;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// The comment line of a QM9 file (Ramakrishnan, Dral, Rupp and von Lilienfeld 2014), and the labels that follow from
/// it.
/// </summary>
internal static class Qm9Record
{
    /// <summary>Frequencies, SMILES and InChI follow the atoms.</summary>
    public const int ClosingLines = 3;

    public const string IdPrefix = "dsgdb9nsd_";

    /// <summary>The factor that the QDF authors used, which their published energies carry.</summary>
    public const double ElectronVoltsPerHartree = 27.2114;

    private const string Hartree = EnergyUnits.Hartree;
    private const int FirstEnergy = 10;

    public static readonly (string Name, string Unit)[] Columns =
    [
        ("A", "GHz"),
        ("B", "GHz"),
        ("C", "GHz"),
        ("Mu", "Debye"),
        ("Alpha", "Bohr^3"),
        ("Homo", Hartree),
        ("Lumo", Hartree),
        ("Gap", Hartree),
        ("R2", "Bohr^2"),
        ("Zpve", Hartree),
        ("U0", Hartree),
        ("U", Hartree),
        ("H", Hartree),
        ("G", Hartree),
        ("Cv", "cal/(mol K)"),
    ];

    /// <summary>U0, U, H and G less those of the free atoms.</summary>
    public static readonly string[] AtomizationNames =
    [
        "AtomizationEnergy",
        "AtomizationEnergy298",
        "AtomizationEnthalpy",
        "AtomizationFreeEnergy",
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

    /// <summary>
    /// "gdb 7" alone is only a title. Other sets borrow the layout with a tag of their own, and then need every column.
    /// </summary>
    public static bool IsHeader(ReadOnlySpan<char> comment)
    {
        var words = new Words(comment);
        ReadOnlySpan<char> tag = words.Next();
        if (tag is not [>= 'A', ..] || !NumberText.TryInteger(words.Next(), out _))
        {
            return false;
        }

        int numbers = 0;
        while (numbers <= Columns.Length && NumberText.TryParse(words.Next(), out _, decimalComma: true))
        {
            numbers++;
            if (tag is "gdb")
            {
                return true;
            }
        }

        return numbers == Columns.Length;
    }

    /// <summary>Sets the id and labels of a draft that has its atoms.</summary>
    public static void Read(ReadOnlySpan<char> header, long line, MoleculeDraft draft)
    {
        var words = new Words(header);
        ReadOnlySpan<char> tag = words.Next();
        int index = int.Parse(words.Next(), CultureInfo.InvariantCulture);
        draft.Id = tag is "gdb" ? IdPrefix + index.ToString("D6", CultureInfo.InvariantCulture) : null;
        draft.Title = tag is "gdb" ? null : $"{tag}_{index}";
        draft.LengthUnit = LengthUnit.Angstrom;
        Span<double> values = stackalloc double[Columns.Length];
        for (int i = 0; i < Columns.Length; i++)
        {
            ReadOnlySpan<char> word = words.Next();
            if (word.IsEmpty || (i == Columns.Length - 1 && !words.Rest.IsEmpty))
            {
                draft.Fault(
                    DataErrors.CountMismatch,
                    $"A QM9 record has {Columns.Length} properties, and this one has {(word.IsEmpty ? "fewer" : "more")}.",
                    line
                );
            }
            else if (!NumberText.TryParse(word, out values[i], decimalComma: true))
            {
                draft.Fault(
                    DataErrors.InvalidNumber,
                    $"{Columns[i].Name} is {Words.Quote(word)}, which is not a number.",
                    line
                );
            }
        }

        // No molecule of QM9 has a zero-point energy of zero. Other sets fill the columns that they lack with zeros.
        bool borrowed = tag is not "gdb" || values[FirstEnergy - 1] == 0;
        for (int i = 0; i < Columns.Length; i++)
        {
            if (!borrowed || values[i] != 0)
            {
                draft.Labels.Add(Columns[i].Name, values[i], Columns[i].Unit, line);
            }
        }

        if (borrowed)
        {
            const string Cause =
                "The record only has QM9's layout. Its zeros are not read as labels, and it has no atomization energies.";
            draft.Warn("records that are not QM9's", Cause, line);
        }
        else
        {
            AddAtomizationEnergies(values, line, draft);
        }
    }

    private static void AddAtomizationEnergies(ReadOnlySpan<double> values, long line, MoleculeDraft draft)
    {
        Span<double> atoms = stackalloc double[AtomizationNames.Length];
        foreach (QdfAtom atom in draft.Atoms)
        {
            if (!AtomEnergies.TryGetValue(atom.AtomicNumber, out double[]? energies))
            {
                draft.Warn(
                    "QM9 records with other elements",
                    $"QM9 has no reference energy for {atom.Element}, so the molecule has no atomization energies.",
                    line
                );
                return;
            }

            for (int i = 0; i < atoms.Length; i++)
            {
                atoms[i] += energies[i];
            }
        }

        for (int i = 0; i < atoms.Length; i++)
        {
            draft.Labels.Add(
                AtomizationNames[i],
                (values[FirstEnergy + i] - atoms[i]) * ElectronVoltsPerHartree,
                EnergyUnits.ElectronVolt,
                line
            );
        }
    }
}
