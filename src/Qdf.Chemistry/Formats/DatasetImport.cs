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

    public string? LabelPath { get; init; }

    public string? IdColumn { get; init; }
}

/// <summary>
/// What happens to molecules after reading, whatever their source: selection, the label join, and units.
/// </summary>
internal sealed class DatasetImport
{
    private readonly ImportOptions _options;
    private readonly IReporter _reporter;
    private readonly LabelTable? _table;
    private readonly string? _unit;
    private readonly Dictionary<string, string?> _unitsInFile = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _scratch = new(StringComparer.OrdinalIgnoreCase);
    private IReadOnlyDictionary<string, string> _units = LabelDictionary.NoUnits;
    private string? _file;
    private bool _anyInRange;
    private bool _anyOutOfRange;

    public DatasetImport(ImportOptions options, IReporter reporter)
    {
        (_options, _reporter) = (options, reporter);
        if (options.MinAtoms > options.MaxAtoms)
        {
            throw new QdfException(
                DataErrors.InvalidSize,
                $"-MinAtoms {options.MinAtoms} is more than -MaxAtoms {options.MaxAtoms}."
            );
        }

        _unit = options.Unit is null
            ? null
            : EnergyUnits.Find(options.Unit)
                ?? throw new QdfException(
                    DataErrors.UnknownUnit,
                    $"{Words.Quote(options.Unit)} is not an energy unit. Use {string.Join(", ", EnergyUnits.Names)}."
                );
        _table = options.LabelPath is { } path
            ? new LabelTable(TableText.ReadFile(path, reporter), path, options.IdColumn, IsWanted, reporter)
            : null;
    }

    /// <summary>The molecule as the user asked for it, or null if it is filtered out or has been reported.</summary>
    public QdfMolecule? Apply(QdfMolecule molecule)
    {
        if (molecule.AtomCount < _options.MinAtoms || molecule.AtomCount > _options.MaxAtoms)
        {
            _anyOutOfRange = true;
            _table?.PassOver(molecule);
            return null;
        }

        _anyInRange = true;
        if ((_table is null ? molecule : _table.Join(molecule)) is not { } joined || Unbox(joined) is not { } labelled)
        {
            return null;
        }

        QdfMolecule result = _unit is null && _options.Properties is null ? labelled : SelectAndConvert(labelled);
        if ((FindMissing(labelled) ?? FindUnclearUnit(result) ?? FindMixedUnits(result)) is not { } problem)
        {
            return result;
        }

        _reporter.Fail(problem);
        return null;
    }

    public void Finish()
    {
        if (_anyOutOfRange && !_anyInRange)
        {
            _reporter.Warn("No molecule has a number of atoms between -MinAtoms and -MaxAtoms.");
        }

        _table?.Finish();
    }

    private bool IsWanted(string name) =>
        _options.Properties?.Contains(name, StringComparer.OrdinalIgnoreCase) != false;

    private QdfMolecule? Unbox(QdfMolecule molecule)
    {
        if (!_options.AsMolecule || molecule.Cell is not { } cell)
        {
            return molecule;
        }

        (QdfMolecule? free, QdfException? problem) = BoxedMolecule.Free(molecule, cell);
        if (problem is not null)
        {
            _reporter.Fail(problem);
        }
        else if (molecule.Stress is not null)
        {
            RepeatedWarnings.For(_reporter).Once("-AsMolecule drops the stress along with the cell.");
        }

        return free is { Forces: null } ? free.WithoutDerivatives() : free;
    }

    private QdfException? FindMissing(QdfMolecule molecule)
    {
        string? missing = _options.Properties?.FirstOrDefault(name => !molecule.Properties.ContainsKey(name));
        return missing is null
            ? null
            : DataErrors.LeftOut(
                molecule.Id,
                DataErrors.MissingLabel,
                $"There is no label {Words.Quote(missing)} among ({string.Join(", ", molecule.Properties.Keys.Take(30))}).",
                molecule.Source
            );
    }

    private QdfException? FindUnclearUnit(QdfMolecule molecule)
    {
        if (
            _unit is null
            || molecule.Units.FirstOrDefault(unit => UnitText.IsUnclear(unit.Value)) is not ({ } name, { } text)
        )
        {
            return null;
        }

        string cause =
            $"The unit of {Words.Quote(name)}, {Words.Quote(text)}, is not understood, so -Unit cannot convert it. "
            + $"Write it as one of {string.Join(", ", EnergyUnits.Names)}, or choose other labels with -Property.";
        return DataErrors.LeftOut(
            molecule.Id,
            DataErrors.UnknownUnit,
            cause,
            _options.LabelPath is { } path ? new(path) : molecule.Source
        );
    }

    private QdfMolecule SelectAndConvert(QdfMolecule molecule)
    {
        var labels = new Dictionary<string, double>(StringComparer.OrdinalIgnoreCase);
        _scratch.Clear();
        foreach ((string name, double value) in molecule.Properties.Where(label => IsWanted(label.Key)))
        {
            string? unit = molecule.Units.GetValueOrDefault(name);
            double? factor = unit is null ? 1 : EnergyUnits.Factor(unit, _unit);
            labels[name] = value * (factor ?? 1);
            if ((factor is null ? unit : _unit) is { } outcome)
            {
                _scratch[name] = outcome;
            }
        }

        IReadOnlyDictionary<string, string> units = LabelDictionary.Share(_scratch, _units);
        if (units != _units && _unit is not null)
        {
            TellWhatUnitDid(molecule, labels);
        }

        _units = units;
        return ConvertDerivatives(molecule) with { Properties = new LabelDictionary<double>(labels), Units = units };
    }

    private QdfMolecule ConvertDerivatives(QdfMolecule molecule)
    {
        if (molecule.EnergyLabel is not { } label)
        {
            return molecule;
        }

        if (IsWanted(label))
        {
            return molecule.WithScaledDerivatives(
                EnergyUnits.Factor(molecule.Units.GetValueOrDefault(label), _unit) ?? 1
            );
        }

        RepeatedWarnings
            .For(_reporter)
            .Once($"Forces and stress are dropped with their energy, {Words.Quote(label)}, which -Property omits.");
        return molecule.WithoutDerivatives();
    }

    // With one label, or with labels chosen by name, the user knows what -Unit speaks of. Otherwise a step count may
    // become an energy.
    private void TellWhatUnitDid(QdfMolecule molecule, Dictionary<string, double> labels)
    {
        RepeatedWarnings warnings = RepeatedWarnings.For(_reporter);
        List<string> stated = [.. labels.Keys.Where(name => !molecule.Units.ContainsKey(name))];
        if (stated.Count > 0 && labels.Count > 1 && _options.Properties is null)
        {
            warnings.Once(
                $"The file gives no unit for {Words.Some(stated, stated.Count)}, so -Unit declares each to be in {_unit}. If some are not, choose labels with -Property."
            );
        }

        if (labels.Count > 0 && !_scratch.ContainsValue(_unit!))
        {
            warnings.Once(
                $"-Unit converts nothing: the labels are in {Words.Some(_scratch.Values.Distinct(), _scratch.Values.Distinct().Count())}."
            );
        }
    }

    private QdfException? FindMixedUnits(QdfMolecule molecule)
    {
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
                const string Unknown = "an unknown unit";
                string hint = EnergyUnits.Factor(unit, earlier) is null ? "" : " -Unit converts them to one.";
                return DataErrors.LeftOut(
                    molecule.Id,
                    DataErrors.MixedUnits,
                    $"{Words.Quote(name)} is in {unit ?? Unknown} here, and in {earlier ?? Unknown} earlier.{hint}",
                    molecule.Source
                );
            }
        }

        return null;
    }
}
