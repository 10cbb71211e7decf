using Qdf.Chemistry.Smiles;

namespace Qdf.Chemistry.Formats;

internal sealed record ImportOptions
{
    public int MinAtoms { get; init; } = 1;

    public int MaxAtoms { get; init; } = int.MaxValue;

    /// <summary>The unit that energy labels come out in.</summary>
    public string? Unit { get; init; }

    /// <summary>The labels to keep, or null for all.</summary>
    public IReadOnlyList<string>? Properties { get; init; }

    /// <summary>Whether a lone molecule in a periodic box loses the box.</summary>
    public bool AsMolecule { get; init; }

    /// <summary>Whether a molecule loses its counter-ions and solvent.</summary>
    public bool LargestFragment { get; init; }

    public string? LabelPath { get; init; }

    public string? IdColumn { get; init; }
}

/// <summary>What happens to molecules after reading, from any source: selection, the label join, and units.</summary>
internal sealed class DatasetImport
{
    private static readonly string UnitNames = string.Join(", ", EnergyUnits.Names);

    private readonly ImportOptions _options;
    private readonly IReporter _reporter;
    private readonly LabelTable? _table;
    private readonly string? _unit;
    private readonly LabelPacker _packer = new();
    private readonly Dictionary<string, string?> _unitsInFile = LabelDictionary.New<string?>();
    private IReadOnlyDictionary<string, string>? _lastUnits;
    private string? _file;
    private bool? _anyInRange;

    public DatasetImport(ImportOptions options, IReporter reporter)
    {
        (_options, _reporter, _unit) = (options, reporter, EnergyUnits.Find(options.Unit));
        if (options.MinAtoms > options.MaxAtoms)
        {
            string cause = $"-MinAtoms {options.MinAtoms} is more than -MaxAtoms {options.MaxAtoms}.";
            throw new QdfException(InvalidSize, cause);
        }

        if (options.Unit is not null && _unit is null)
        {
            throw new QdfException(UnknownUnit, $"{Quote(options.Unit)} is not an energy unit. Use {UnitNames}.");
        }

        _table = options.LabelPath is { } path ? new LabelTable(path, options.IdColumn, IsWanted, reporter) : null;
    }

    /// <summary>The molecule as the user asked for it, or null if it is filtered out or has been reported.</summary>
    public QdfMolecule? Apply(QdfMolecule read)
    {
        // The size that counts is that of the part that is kept.
        QdfMolecule? molecule = !_options.LargestFragment && !HasWantedSize(read) ? null : read;
        molecule = molecule is not null && _table is not null ? _table.Join(molecule) : molecule;
        if (_options.AsMolecule && molecule?.Cell is { } cell)
        {
            molecule = BoxedMolecule.Free(molecule, cell, _reporter);
        }

        if (_options.LargestFragment && molecule is not null)
        {
            molecule = Stripped(molecule) is { } part && HasWantedSize(part) ? part : null;
        }

        molecule = molecule is null || (_unit is null && _options.Properties is null) ? molecule : Select(molecule);
        return molecule is null ? null : InOneUnit(molecule);
    }

    public void Finish()
    {
        if (_anyInRange == false)
        {
            _reporter.Warn("No molecule has a number of atoms between -MinAtoms and -MaxAtoms.");
        }

        _table?.Finish();
    }

    private bool IsWanted(string name) =>
        _options.Properties?.Contains(name, StringComparer.OrdinalIgnoreCase) != false;

    private bool HasWantedSize(QdfMolecule molecule)
    {
        bool inRange = molecule.AtomCount >= _options.MinAtoms && molecule.AtomCount <= _options.MaxAtoms;
        _anyInRange = inRange || _anyInRange == true;
        if (!inRange)
        {
            _table?.PassOver(molecule);
        }

        return inRange;
    }

    private QdfMolecule? Stripped(QdfMolecule molecule)
    {
        if (molecule.Cell is not null)
        {
            return _reporter.LeaveOut(molecule, PeriodicCell, "-LargestFragment takes no cell. Add -AsMolecule.");
        }

        if (LargestFragment.Of(molecule) is not { } part)
        {
            return _reporter.LeaveOut(molecule, InvalidRecord, "The charge or spin of its largest part is not known.");
        }

        if (part.AtomCount < molecule.AtomCount && molecule.Properties.Keys.Any(UnitText.NamesEnergy))
        {
            _reporter.WarnOnce("-LargestFragment keeps labels, which may be those of the whole, and drops forces.");
        }

        return part;
    }

    /// <summary>With only the labels that were asked for, and in the unit that was.</summary>
    private QdfMolecule? Select(QdfMolecule molecule)
    {
        if (_options.Properties?.FirstOrDefault(name => !molecule.Properties.ContainsKey(name)) is { } missing)
        {
            string present = string.Join(", ", molecule.Properties.Keys.Take(30));
            return _reporter.LeaveOut(molecule, MissingLabel, $"There is no label {Quote(missing)} among ({present}).");
        }

        var (labels, units) = (LabelDictionary.New<double>(), LabelDictionary.New<string>());
        foreach ((string name, double value) in molecule.Properties.Where(label => IsWanted(label.Key)))
        {
            string? unit = molecule.Units.GetValueOrDefault(name);
            double? factor = unit is null ? 1 : EnergyUnits.Factor(unit, _unit);
            if (_unit is not null && factor is null && UnitText.IsUnclear(unit!))
            {
                string cause =
                    $"The unit of {Quote(name)}, {Quote(unit)}, is not understood, so -Unit cannot convert it. "
                    + $"Write it as one of {UnitNames}, or choose other labels with -Property.";
                SourceLocation? source = _options.LabelPath is { } path ? new(path) : molecule.Source;
                return _reporter.LeaveOut(molecule with { Source = source }, UnknownUnit, cause);
            }

            labels[name] = value * (factor ?? 1);
            units.SetIfAny(name, factor is null ? unit : _unit);
            molecule = molecule.HasDerivativesOf(name) ? molecule.WithScaledDerivatives(factor ?? 1) : molecule;
        }

        if (molecule.EnergyLabel is { } energy && !IsWanted(energy))
        {
            string cause = $"Forces and stress are dropped with their energy, {Quote(energy)}, which -Property omits.";
            _reporter.WarnOnce(cause);
            molecule = molecule.WithoutDerivatives();
        }

        QdfMolecule selected = _packer.WithLabels(molecule, labels, units);
        if (selected.Units != _lastUnits && _unit is not null)
        {
            TellWhatUnitDid([.. labels.Keys.Except(molecule.Units.Keys)], _lastUnits = selected.Units);
        }

        return selected;
    }

    // With one label, or with labels chosen by name, the user knows what -Unit speaks of. Otherwise a step count may
    // become an energy.
    private void TellWhatUnitDid(string[] declared, IReadOnlyDictionary<string, string> units)
    {
        if (declared is not [] && units.Count > 1 && _options.Properties is null)
        {
            string cause = $"The file gives no unit for {Some(declared)}, so -Unit declares each to be in {_unit}.";
            _reporter.WarnOnce($"{cause} If some are not, choose labels with -Property.");
        }

        if (units.Count > 0 && !units.Values.Contains(_unit))
        {
            _reporter.WarnOnce($"-Unit converts nothing: the labels are in {Some(units.Values.Distinct())}.");
        }
    }

    private QdfMolecule? InOneUnit(QdfMolecule molecule)
    {
        const string Unknown = "an unknown unit";
        string? file = _options.LabelPath ?? molecule.Source?.Path;
        if (file != _file || _unitsInFile.Count > ReadLimits.Labels)
        {
            _unitsInFile.Clear();
            _file = file;
        }

        foreach ((string name, _) in molecule.Properties)
        {
            string? unit = molecule.Units.GetValueOrDefault(name);
            if (!_unitsInFile.TryAdd(name, unit) && _unitsInFile[name] is var earlier && earlier != unit)
            {
                string hint = EnergyUnits.Factor(unit, earlier) is null ? "" : " -Unit converts them to one.";
                string cause = $"{Quote(name)} is in {unit ?? Unknown} here, and in {earlier ?? Unknown} earlier.";
                return _reporter.LeaveOut(molecule, MixedUnits, cause + hint);
            }
        }

        return molecule;
    }
}
