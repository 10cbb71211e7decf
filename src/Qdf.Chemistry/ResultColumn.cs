namespace Qdf.Chemistry;

/// <summary>One value of a result: a number with its unit, a text, or neither where it is missing.</summary>
internal readonly record struct ResultColumn(string Name, double? Number, string? Unit, string? Text)
{
    public static ResultColumn Of(string name, double? number, string? unit = null) => new(name, number, unit, null);

    public static ResultColumn Of(string name, string? text) => new(name, null, null, text);

    /// <summary>As True or False.</summary>
    public static ResultColumn Of(string name, bool truth) => Of(name, truth.ToString());

    /// <summary>The names of the flags that are set, or None.</summary>
    public static ResultColumn Flags(Enum flags) => Of(nameof(Flags), flags.ToString());

    public static ResultColumn BondsChanged(bool changed) => Of(nameof(BondsChanged), changed);

    /// <summary>None in the gas.</summary>
    public static ResultColumn[] Solvent(string? name) => name is null ? [] : [Of(nameof(Solvent), name)];

    /// <summary>The molecule with the column as a label or a text, in place of any of its name.</summary>
    public static QdfMolecule AddTo(QdfMolecule molecule, ResultColumn column)
    {
        (string name, double? number, string? unit, string? text) = column;
        bool isLabel = molecule.Properties.TryGetValue(name, out double old);
        if (isLabel && old == number && molecule.Units.GetValueOrDefault(name) == unit)
        {
            return molecule;
        }

        var (labels, units) = (LabelDictionary.New(molecule.Properties), LabelDictionary.New(molecule.Units));
        var texts = LabelDictionary.New(molecule.TextProperties);
        labels.Remove(name);
        units.Remove(name);
        texts.Remove(name);
        texts.SetIfAny(name, text);
        if (number is { } value && double.IsFinite(value))
        {
            labels[name] = value;
            units.SetIfAny(name, unit);
        }

        // Forces do not outlive the energy that they are derivatives of.
        return (molecule.HasDerivativesOf(name) ? molecule.WithoutDerivatives() : molecule) with
        {
            Properties = new LabelDictionary<double>(labels),
            Units = new LabelDictionary<string>(units),
            TextProperties = new LabelDictionary<string>(texts),
        };
    }
}
