namespace Qdf.Chemistry.Formats;

/// <summary>The labels of the record being read, and what it says of their units.</summary>
internal sealed class LabelDraft(MoleculeDraft draft)
{
    private readonly Dictionary<string, string> _stated = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _suggested = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _units = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _spoiled = new(StringComparer.OrdinalIgnoreCase);
    private Dictionary<string, double>? _values;
    private LabelDictionary<double> _previous = LabelDictionary.NoValues;

    /// <summary>A unit that the record states without saying whose it is.</summary>
    public string? CommonUnit { get; set; }

    public bool AreFewerThanLast => (_values?.Count ?? 0) < _previous.Count;

    public void Start()
    {
        _stated.Clear();
        _suggested.Clear();
        _spoiled.Clear();
        (_values, CommonUnit) = (null, null);
    }

    /// <summary>Whether the last labelled molecule of the file had this label.</summary>
    public bool Expects(string name) => _previous.ContainsKey(name);

    public string? StatedUnit(string name) => _stated.GetValueOrDefault(name);

    /// <summary>Adds a label that the format requires, so that a bad value spoils the record.</summary>
    public void Add(string name, double value, string? unit, long line) => Add(name, value, unit, line, required: true);

    /// <summary>
    /// Adds one of any number of fields. Unless it was asked for by name, a bad value costs only the label.
    /// </summary>
    public void Offer(string name, double value, string? unit, long line) =>
        Add(name, value, unit, line, draft.Context.Options is { Properties: not null } options && options.Wants(name));

    public void SetUnit(string name, string unit, long line)
    {
        if (_stated.Count < ReadLimits.Labels && !_stated.TryAdd(name, unit) && _stated[name] != unit)
        {
            string cause =
                $"The label {Words.Quote(name)} is said to be in both {Words.Quote(_stated[name])} and {Words.Quote(unit)}.";
            draft.Fault(DataErrors.MixedUnits, cause, line);
        }
    }

    /// <summary>
    /// A unit that is part of the name. It gives way to a stated one, since the name outlives a conversion.
    /// </summary>
    public void SuggestUnit(string name, string? unit)
    {
        if (unit is not null && _suggested.Count < ReadLimits.Labels)
        {
            _suggested[name] = unit;
        }
    }

    public (LabelDictionary<double> Values, IReadOnlyDictionary<string, string> Units) Finish()
    {
        _units.Clear();
        foreach (string name in _values?.Keys ?? Enumerable.Empty<string>())
        {
            string? common =
                CommonUnit is not null && (_values!.Count == 1 || UnitText.NamesEnergy(name)) ? CommonUnit : null;
            if ((_stated.GetValueOrDefault(name) ?? _suggested.GetValueOrDefault(name) ?? common) is { } unit)
            {
                _units[name] = unit;
            }
        }

        draft.Context.Units = LabelDictionary.Share(_units, draft.Context.Units);
        return (
            _values is null ? LabelDictionary.NoValues : _previous = new LabelDictionary<double>(_values),
            draft.Context.Units
        );
    }

    private void Add(string name, double value, string? unit, long line, bool required)
    {
        _values ??= new Dictionary<string, double>(_previous.Count, StringComparer.OrdinalIgnoreCase);
        if (_values.Count + _spoiled.Count == ReadLimits.Labels)
        {
            draft.Fault(
                DataErrors.LimitExceeded,
                $"The molecule has more labels than the limit of {ReadLimits.Labels}.",
                line
            );
        }
        else if (!double.IsFinite(value))
        {
            Spoil(DataErrors.InvalidNumber, double.IsNaN(value) ? "is NaN" : "is infinite");
        }
        else if (_spoiled.Contains(name) || (!_values.TryAdd(name, value) && _values[name] != value))
        {
            Spoil(DataErrors.DuplicateLabel, "has two different values. Names ignore letter case");
        }
        else if (unit is not null)
        {
            SetUnit(name, unit, line);
        }

        void Spoil(string errorId, string cause)
        {
            if (required)
            {
                draft.Fault(errorId, $"The label {Words.Quote(name)} {cause}.", line);
            }

            _values.Remove(name);
            if (_spoiled.Add(name) && draft.Context.Options is { Properties: null } && !required)
            {
                draft.Warn(
                    "labels that cannot be used",
                    $"The label {Words.Quote(name)} {cause}. The molecule is read without it.",
                    line
                );
            }
        }
    }
}
