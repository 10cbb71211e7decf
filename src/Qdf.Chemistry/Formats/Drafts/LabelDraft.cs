namespace Qdf.Chemistry.Formats;

/// <summary>The labels of the record being read, and what it says of their units.</summary>
internal sealed class LabelDraft(MoleculeDraft draft)
{
    private readonly Dictionary<string, double> _values = LabelDictionary.New<double>();
    private readonly Dictionary<string, string> _stated = LabelDictionary.New<string>();
    private readonly HashSet<string> _spoiled = new(StringComparer.OrdinalIgnoreCase);

    public ICollection<string> Names => _values.Keys;

    /// <summary>A unit that the record states without saying whose it is.</summary>
    public string? CommonUnit { get; set; }

    public int? Whole(string name) => _values.TryGetValue(name, out double value) ? RecordFields.Whole(value) : null;

    public string? StatedUnit(string name) => _stated.GetValueOrDefault(name);

    /// <param name="required">Whether a bad value spoils the record, as it does if the user named the label.</param>
    public void Add(string name, double value, string? unit, bool required = false)
    {
        if (_values.Count + _spoiled.Count == ReadLimits.Labels)
        {
            draft.Fault(LimitExceeded, $"The molecule has more labels than the limit of {ReadLimits.Labels}.");
        }
        else if (!double.IsFinite(value))
        {
            Spoil(name, InvalidNumber, double.IsNaN(value) ? "is NaN" : "is infinite", required);
        }
        else if (_spoiled.Contains(name) || (!_values.TryAdd(name, value) && _values[name] != value))
        {
            Spoil(name, DuplicateLabel, "has two different values. Names ignore letter case", required);
        }
        else if (unit is not null)
        {
            SetUnit(name, unit);
        }
    }

    public void SetUnit(string name, string unit)
    {
        if (_stated.Count < ReadLimits.Labels && !_stated.TryAdd(name, unit) && _stated[name] != unit)
        {
            string both = $"both {Quote(_stated[name])} and {Quote(unit)}";
            draft.Fault(MixedUnits, $"The label {Quote(name)} is said to be in {both}.");
        }
    }

    public QdfMolecule AddTo(QdfMolecule molecule)
    {
        var units = LabelDictionary.New<string>();
        foreach (string name in _values.Keys)
        {
            // A unit within the name gives way to a stated one, since the name outlives a conversion.
            string? unit = StatedUnit(name) ?? draft.Context.Parsed(name, LabelHeading.Parse).Unit;
            bool isMeant = CommonUnit is not null && (_values.Count == 1 || UnitText.NamesEnergy(name));
            units.SetIfAny(name, unit ?? (isMeant ? CommonUnit : null));
        }

        return draft.Context.Packer.WithLabels(molecule, _values, units);
    }

    private void Spoil(string name, string errorId, string fault, bool required)
    {
        string cause = $"The label {Quote(name)} {fault}.";
        ReadOptions options = draft.Context.Options;
        _values.Remove(name);
        if (required || (options.Properties is not null && options.Wants(name)))
        {
            draft.Fault(errorId, cause);
        }
        else if (_spoiled.Add(name) && options.Properties is null)
        {
            draft.Warn("labels that cannot be used", $"{cause} The molecule is read without it.");
        }
    }
}
