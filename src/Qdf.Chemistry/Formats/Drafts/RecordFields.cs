namespace Qdf.Chemistry.Formats;

/// <summary>What a key, data field or column stands for.</summary>
internal enum FieldMeaning
{
    Label,
    Id,
    Name,
    Split,
    Charge,
    Multiplicity,
    Spin,
    ImplicitHydrogens,
    EnergyLabel,
    LengthUnit,
}

/// <summary>The named values of a record: key=value in extended XYZ, and data fields in SDF.</summary>
internal static class RecordFields
{
    public const string UnitSuffix = "_unit";

    public static FieldMeaning MeaningOf(string name) =>
        name.ToLowerInvariant() switch
        {
            "id" or "mol_id" => FieldMeaning.Id,
            "name" => FieldMeaning.Name,
            "split" => FieldMeaning.Split,
            "charge" or "total_charge" => FieldMeaning.Charge,
            "multiplicity" or "mult" or "spin_multiplicity" => FieldMeaning.Multiplicity,
            "spin" or "total_spin" => FieldMeaning.Spin,
            "implicit_hydrogens" => FieldMeaning.ImplicitHydrogens,
            "energy_label" => FieldMeaning.EnergyLabel,
            "length_unit" or "pos_unit" => FieldMeaning.LengthUnit,
            _ => FieldMeaning.Label,
        };

    /// <summary>Whether a field of this name would be read as something other than a label.</summary>
    public static bool IsReserved(string name) => HasMeaning(name) || UnitOwner(name) is [_, ..];

    public static bool HasMeaning(string name) => MeaningOf(name) != FieldMeaning.Label;

    public static int? Whole(double value) => Math.Abs(value) <= ReadLimits.Atoms ? (int)Math.Round(value) : null;

    public static int? ParseCharge(ReadOnlySpan<char> text) =>
        NumberText.TryParseLabel(text, out double charge) ? Whole(charge) : null;

    public static DataSplit? ParseSplit(string text, SourceLocation location, IReporter reporter)
    {
        if (text != "" && FileNames.SplitNamed(text) is null)
        {
            string cause = $"The split {Quote(text)} is not train, validation or test, and is ignored.";
            reporter.WarnOf("unknown splits", location, cause);
        }

        return FileNames.SplitNamed(text);
    }

    /// <param name="inXyz">There an id outranks a name, and a comma separates the items of a list.</param>
    public static void Add(MoleculeDraft draft, string name, string text, string? unit = null, bool inXyz = false)
    {
        switch (MeaningOf(name))
        {
            case FieldMeaning.Id or FieldMeaning.Name when text == "":
                break;
            case FieldMeaning.Id when inXyz || draft.Id is null:
            case FieldMeaning.Name when draft.Id is null:
                draft.Texts.SetIfAny("name", draft.Id);
                (draft.Title, draft.Id) = (draft.Id ?? draft.Title, text);
                break;
            case FieldMeaning.Id or FieldMeaning.Name:
                draft.Title ??= text;
                draft.Texts.SetIfAny(name, text == draft.Id ? null : text);
                break;
            case FieldMeaning.Split:
                draft.Split = ParseSplit(text, draft.Location, draft.Context.Reporter) ?? draft.Split;
                break;
            case FieldMeaning.Charge when ParseCharge(text) is { } charge:
                draft.Charge = charge;
                break;
            case FieldMeaning.Multiplicity when SpinText.Multiplicity(text) is { } multiplicity:
                draft.Multiplicity = multiplicity;
                break;
            case FieldMeaning.Spin when SpinText.Spin(text) is { } spin:
                draft.Spin = spin;
                break;
            case FieldMeaning.Multiplicity or FieldMeaning.Spin:
                draft.Warn("unknown spins", $"{name}={Quote(text)} is not a spin state, and is ignored.");
                break;
            case FieldMeaning.ImplicitHydrogens when ParseCharge(text) is >= 0 and int hydrogens:
                draft.ImplicitHydrogens = hydrogens;
                break;
            case FieldMeaning.EnergyLabel when !NumberText.TryParse(text, out _):
                draft.Arrays.EnergyLabel = text;
                break;
            case FieldMeaning.LengthUnit when FindLengthUnit(text) is { } length:
                draft.LengthUnit = length;
                break;
            case FieldMeaning.LengthUnit:
                draft.Fault(UnknownUnit, $"The length unit {Quote(text)} is not Angstrom or Bohr.");
                break;
            case var _ when UnitOwner(name) is { } owner && !(owner == "" && NumberText.TryParse(text, out _)):
                AddUnit(draft, owner, draft.Context.Intern(text.Trim()));
                break;
            default:
                AddValue(draft, name, text.Trim(), unit, inXyz);
                break;
        }
    }

    private static void AddValue(MoleculeDraft draft, string name, ReadOnlySpan<char> text, string? unit, bool inXyz)
    {
        // An id padded with zeros, such as PubChem's hexadecimal 000003E400000001, can read as a number.
        bool isCode = text is ['0', '0', ..] && text.ContainsAny("DEde") && !text.ContainsAny(".,+-");
        ReadOnlySpan<char> number = LabelHeading.SplitQuantity(isCode ? [] : text, out string? ownUnit, name);
        bool looksNumeric = number.Contains('.') != number.Contains(',') && NumberText.IsNumber(number);
        if (inXyz ? NumberText.TryParse(number, out double value) : NumberText.TryParseLabel(number, out value))
        {
            draft.Labels.Add(name, value, ownUnit ?? unit);
        }
        else if (looksNumeric || (!isCode && draft.File.LastLabels.Contains(name)))
        {
            string cause = $"{Quote(text)} is not clearly a number, so the molecule has no label {Quote(name)}.";
            draft.Warn("values that are not numbers", cause);
        }
        else if (inXyz && NumberText.ParseList(text) is { Length: > 1 } list)
        {
            draft.Arrays.Lists[name] = list;
        }
        else if (!text.IsEmpty && draft.Texts.Count < ReadLimits.Labels)
        {
            draft.Texts[name] = draft.Context.Intern(text);
        }
    }

    /// <summary>The label whose unit such a field gives, "" if it does not say, and null for other fields.</summary>
    private static string? UnitOwner(string name)
    {
        ReadOnlySpan<char> singular = name is [.. var start, 's' or 'S'] ? start : name;
        bool hasSuffix = singular.EndsWith(UnitSuffix, StringComparison.OrdinalIgnoreCase);
        return hasSuffix || Same(singular, "unit") ? name[..Math.Max(0, singular.Length - UnitSuffix.Length)] : null;
    }

    private static void AddUnit(MoleculeDraft draft, string owner, string text)
    {
        if (owner != "" && text != "")
        {
            draft.Labels.SetUnit(owner, UnitText.Find(text, owner) ?? text);
        }

        // One field may name the units of energy and length together.
        foreach (string part in owner == "" ? text.Split([',', ';'], StringSplitOptions.TrimEntries) : [])
        {
            draft.LengthUnit = FindLengthUnit(part) ?? draft.LengthUnit;
            draft.Labels.CommonUnit ??= FindLengthUnit(part) is null ? UnitText.FindOrKeep(part) : null;
        }
    }

    private static LengthUnit? FindLengthUnit(string text) =>
        text.ToLowerInvariant() switch
        {
            "bohr" => LengthUnit.Bohr,
            "a" or ['a', 'n', 'g', ..] or ['\u00E5', ..] => LengthUnit.Angstrom,
            _ => null,
        };
}
