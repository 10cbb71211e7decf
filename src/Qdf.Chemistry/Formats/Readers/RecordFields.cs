namespace Qdf.Chemistry.Formats;

/// <summary>The named values of a record: key=value in extended XYZ, and data fields in SDF.</summary>
internal static class RecordFields
{
    public const string UnitSuffix = "_unit";

    private static readonly Dictionary<string, FieldMeaning> Meanings = new(StringComparer.OrdinalIgnoreCase)
    {
        ["id"] = FieldMeaning.Id,
        ["mol_id"] = FieldMeaning.Id,
        ["name"] = FieldMeaning.Name,
        ["split"] = FieldMeaning.Split,
        ["charge"] = FieldMeaning.Charge,
        ["total_charge"] = FieldMeaning.Charge,
        ["multiplicity"] = FieldMeaning.Multiplicity,
        ["mult"] = FieldMeaning.Multiplicity,
        ["spin_multiplicity"] = FieldMeaning.Multiplicity,
        ["spin"] = FieldMeaning.Spin,
        ["total_spin"] = FieldMeaning.Spin,
        ["implicit_hydrogens"] = FieldMeaning.ImplicitHydrogens,
        ["energy_label"] = FieldMeaning.EnergyLabel,
        ["length_unit"] = FieldMeaning.LengthUnit,
        ["pos_unit"] = FieldMeaning.LengthUnit,
    };

    /// <summary>Whether a field of this name would be read as something other than a label.</summary>
    public static bool IsReserved(string name) => HasMeaning(name) || UnitOwner(name) is [_, ..];

    public static bool HasMeaning(string name) => Meanings.ContainsKey(name);

    public static FieldMeaning MeaningOf(string name) => Meanings.GetValueOrDefault(name);

    public static int? ParseCharge(ReadOnlySpan<char> text) =>
        NumberText.TryParseLabel(text, out double charge) && Math.Abs(charge) <= ReadLimits.Atoms
            ? (int)Math.Round(charge)
            : null;

    public static void Add(MoleculeDraft draft, string name, ReadOnlySpan<char> text, string? unit, long line)
    {
        switch (MeaningOf(name))
        {
            case FieldMeaning.Id or FieldMeaning.Name or FieldMeaning.Split when text.IsEmpty:
                break;
            case FieldMeaning.Id when draft.Format == MoleculeFormat.Xyz:
                (draft.Title, draft.Id) = (draft.Id, text.ToString());
                break;
            case FieldMeaning.Id or FieldMeaning.Name when draft.Id is null:
                draft.Id = text.ToString();
                break;
            case FieldMeaning.Id or FieldMeaning.Name:
                draft.Title ??= text.ToString();
                break;
            case FieldMeaning.Split when FileNames.SplitNamed(text) is { } split:
                draft.Split = split;
                break;
            case FieldMeaning.Split:
                draft.Context.Warnings.UnknownSplit(draft.At(line), text);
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
                draft.Warn(
                    "spins that are not understood",
                    $"{name}={Words.Quote(text)} is not a spin state, and is ignored.",
                    line
                );
                break;
            case FieldMeaning.ImplicitHydrogens when ParseCharge(text) is >= 0 and int hydrogens:
                draft.OpenValences = hydrogens;
                break;
            case FieldMeaning.EnergyLabel when !NumberText.TryParse(text, out _):
                draft.Arrays.EnergyLabel = text.ToString();
                break;
            case FieldMeaning.LengthUnit:
                SetLengthUnit(draft, text, line);
                break;
            default:
                AddLabelOrUnit(draft, name, text.Trim(), unit, line);
                break;
        }
    }

    private static void AddLabelOrUnit(
        MoleculeDraft draft,
        string name,
        ReadOnlySpan<char> text,
        string? unit,
        long line
    )
    {
        if (UnitOwner(name) is { } owner && !(owner == "" && NumberText.TryParse(text, out _)))
        {
            AddUnit(draft, owner, text, line);
            return;
        }

        if (IsCode(text))
        {
            draft.PassOver(name);
            return;
        }

        // In extended XYZ a comma separates the items of a list.
        ReadOnlySpan<char> number = LabelHeading.SplitQuantity(text, out string? ownUnit, name);
        if (
            draft.Format == MoleculeFormat.Xyz
                ? NumberText.TryParse(number, out double value)
                : NumberText.TryParseLabel(number, out value)
        )
        {
            draft.Labels.Offer(name, value, ownUnit ?? unit, line);
            draft.Labels.SuggestUnit(name, draft.Context.Heading(name).Unit);
        }
        else if (
            draft.Labels.Expects(name)
            || (number.Contains('.') != number.Contains(',') && NumberText.TryParse(number, out _, decimalComma: true))
        )
        {
            string cause =
                $"{Words.Quote(text)} is not clearly a number, so the molecule has no label {Words.Quote(name)}.";
            draft.Warn("values that are not numbers", cause, line);
        }
        else if (draft.Format == MoleculeFormat.Xyz && NumberText.ParseList(text) is { Length: > 1 } list)
        {
            draft.Arrays.AddList(name, list);
        }
        else
        {
            draft.PassOver(name);
        }
    }

    // An id padded with zeros, such as PubChem's hexadecimal 000003E400000001, can read as a number with an exponent.
    private static bool IsCode(ReadOnlySpan<char> text) =>
        text is ['0', '0', ..] && text.ContainsAny("DEde") && !text.ContainsAny(".,+-");

    /// <summary>
    /// The label whose unit a field of this name gives, "" if it does not say which, and null for any other field.
    /// </summary>
    private static string? UnitOwner(string name)
    {
        ReadOnlySpan<char> singular = name is [.. var start, 's' or 'S'] ? start : name;
        return singular.Equals("unit", StringComparison.OrdinalIgnoreCase) ? ""
            : singular.EndsWith(UnitSuffix, StringComparison.OrdinalIgnoreCase)
                ? singular[..^UnitSuffix.Length].ToString()
            : null;
    }

    private static void AddUnit(MoleculeDraft draft, string owner, ReadOnlySpan<char> text, long line)
    {
        if (owner != "" && !text.IsEmpty)
        {
            string spelling = draft.Context.Intern(text);
            draft.Labels.SetUnit(owner, UnitText.Find(spelling, owner) ?? spelling, line);
        }

        // One field may name the units of energy and length together.
        foreach (string part in owner == "" ? text.ToString().Split([',', ';'], StringSplitOptions.TrimEntries) : [])
        {
            if (FindLengthUnit(part) is { } length)
            {
                draft.LengthUnit = length;
            }
            else
            {
                draft.Labels.CommonUnit ??= UnitText.FindOrKeep(part);
            }
        }
    }

    private static LengthUnit? FindLengthUnit(ReadOnlySpan<char> text) =>
        text.Equals("Bohr", StringComparison.OrdinalIgnoreCase) ? LengthUnit.Bohr
        : text.StartsWith("Ang", StringComparison.OrdinalIgnoreCase) || text is "A" or ['\u00C5' or '\u212B', ..]
            ? LengthUnit.Angstrom
        : null;

    private static void SetLengthUnit(MoleculeDraft draft, ReadOnlySpan<char> text, long line)
    {
        if (FindLengthUnit(text) is { } unit)
        {
            draft.LengthUnit = unit;
        }
        else
        {
            draft.Fault(DataErrors.UnknownUnit, $"The length unit {Words.Quote(text)} is not Angstrom or Bohr.", line);
        }
    }
}
