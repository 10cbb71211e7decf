using System.Collections.Immutable;

namespace Qdf.Chemistry;

/// <summary>A 3D structure and its labels.</summary>
public record QdfMolecule(string Id, ImmutableArray<QdfAtom> Atoms)
{
    // In Å.
    private const double LoneAtomBox = 6;

    /// <summary>The formula in Hill order.</summary>
    public string Formula
    {
        get
        {
            bool organic = Atoms.Any(atom => atom.AtomicNumber == 6);
            return string.Concat(
                Atoms
                    .CountBy(atom => atom.Element)
                    .OrderBy(entry =>
                        (organic, entry.Key) switch
                        {
                            (true, "C") => 0,
                            (true, "H") => 1,
                            _ => 2,
                        }
                    )
                    .ThenBy(entry => entry.Key, StringComparer.Ordinal)
                    .Select(entry => entry.Value == 1 ? entry.Key : $"{entry.Key}{entry.Value}")
            );
        }
    }

    public int AtomCount => Atoms.Length;

    /// <summary>Numeric labels by name, in any letter case.</summary>
    public IReadOnlyDictionary<string, double> Properties { get; init; } = LabelDictionary.NoValues;

    /// <summary>The unit of each label. A label whose unit is unknown has no entry.</summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = LabelDictionary.NoUnits;

    public DataSplit? Split { get; init; }

    /// <summary>The total charge that the file states, or 0.</summary>
    public int Charge { get; init; }

    /// <summary>2S + 1 where the file states it or its SMILES implies it, and else null.</summary>
    public int? Multiplicity { get; init; }

    /// <summary>
    /// How many hydrogens the file's bond table implies and its atoms lack. Above 0, the molecule is not whole.
    /// </summary>
    public int ImplicitHydrogens { get; init; }

    /// <summary>Null for a structure that is periodic along no axis.</summary>
    public QdfCell? Cell { get; init; }

    /// <summary>One for each atom, in the unit of <see cref="EnergyLabel"/> per Å.</summary>
    public ImmutableArray<QdfPoint>? Forces { get; init; }

    /// <summary>
    /// Nine values, row by row, in the unit of <see cref="EnergyLabel"/> per Å³. As in ASE, tension is positive.
    /// </summary>
    public ImmutableArray<double>? Stress { get; init; }

    /// <summary>
    /// The label that the forces and stress are derivatives of. Null without them, or if the file has no such label.
    /// </summary>
    public string? EnergyLabel { get; init; }

    /// <summary>
    /// Other numbers for each atom, by name and as written. A column of several to an atom lists them atom by atom.
    /// </summary>
    public IReadOnlyDictionary<string, ImmutableArray<double>> AtomProperties { get; init; } = LabelDictionary.NoArrays;

    /// <summary>The electron density that its file gives. A copy with other atoms has none.</summary>
    public QdfDensity? Density
    {
        get => field is not null && field.Atoms.SequenceEqual(Atoms) ? field : null;
        init;
    }

    public SourceLocation? Source { get; init; }

    /// <summary>The SMILES that it was built from, or that its file gives.</summary>
    public string? Smiles { get; init; }

    /// <summary>The columns, keys and data fields of its file that hold text, by name in any letter case.</summary>
    public IReadOnlyDictionary<string, string> TextProperties { get; init; } = LabelDictionary.NoTexts;

    /// <summary>One for each atom, in Å/fs.</summary>
    public ImmutableArray<QdfPoint>? Velocities { get; init; }

    public ImmutableArray<QdfConstraint> Constraints { get; init; } = [];

    /// <summary>A second name that the file gives, which a label file may use in place of the id.</summary>
    internal string? Alias { get; init; }

    /// <summary>The bonds that an SDF file or a SMILES stated. Models do not use them.</summary>
    internal BondTable? Bonding { get; init; }

    /// <summary>Whether it was built from a SMILES or moved by a model, which a saved relaxation shows too.</summary>
    internal bool HasModelledGeometry
    {
        get => field || Properties.ContainsKey("RelaxedEnergy");
        init;
    }

    /// <summary>One atom that is no crystal: it has no cell, or one that keeps its images out of reach.</summary>
    internal bool IsLoneAtom => AtomCount == 1 && (Cell is null || new PeriodicAxes(Cell).Thickness >= LoneAtomBox);

    public sealed override string ToString() => Id;

    /// <summary>In place of any label of that name, and its unit.</summary>
    internal QdfMolecule WithLabel(string name, double value, string? unit)
    {
        bool IsOther(string label) => !label.Equals(name, StringComparison.OrdinalIgnoreCase);
        IEnumerable<KeyValuePair<string, string>> units = Units.Where(entry => IsOther(entry.Key));
        return this with
        {
            Properties = LabelDictionary.Of(Properties.Where(label => IsOther(label.Key)).Append(new(name, value))),
            Units = LabelDictionary.Of(unit is null ? units : units.Append(new(name, unit))),
        };
    }
}
