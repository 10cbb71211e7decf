namespace Qdf.Chemistry.Formats;

/// <summary>The named values of a record: key=value in extended XYZ, and data fields in SDF.</summary>
internal static class RecordFields
{
    public const string UnitSuffix = "_unit";

    private static readonly Dictionary<string, Meaning> Meanings = new(StringComparer.OrdinalIgnoreCase)
    {
        ["id"] = Meaning.Id,
        ["mol_id"] = Meaning.Id,
        ["name"] = Meaning.Name,
        ["split"] = Meaning.Split,
        ["charge"] = Meaning.Charge,
        ["total_charge"] = Meaning.Charge,
        ["multiplicity"] = Meaning.Multiplicity,
        ["length_unit"] = Meaning.LengthUnit,
        ["pos_unit"] = Meaning.LengthUnit,
    };

    private enum Meaning
    {
        Label,
        Id,
        Name,
        Split,
        Charge,
        Multiplicity,
        LengthUnit,
    }

    /// <summary>Whether a field of this name would be read as something other than a label.</summary>
    public static bool IsReserved(string name) => HasMeaning(name) || name.EndsWith(UnitSuffix, StringComparison.OrdinalIgnoreCase);

    public static bool HasMeaning(string name) => Meanings.ContainsKey(name);

    public static int? ParseCharge(ReadOnlySpan<char> text) =>
        NumberText.TryParseLabel(text, out double charge) && Math.Abs(charge) <= ReadLimits.Atoms ? (int)Math.Round(charge) : null;

    public static void Add(MoleculeDraft draft, string name, ReadOnlySpan<char> text, string? unit, long line)
    {
        switch (Meanings.GetValueOrDefault(name))
        {
            case Meaning.Id or Meaning.Name or Meaning.Split when text.IsEmpty:
                break;
            case Meaning.Id when draft.Format == MoleculeFormat.Xyz:
                (draft.Title, draft.Id) = (draft.Id, text.ToString());
                break;
            case Meaning.Id or Meaning.Name when draft.Id is null:
                draft.Id = text.ToString();
                break;
            case Meaning.Id or Meaning.Name:
                draft.Title ??= text.ToString();
                break;
            case Meaning.Split when FileNames.SplitNamed(text) is { } split:
                draft.Split = split;
                break;
            case Meaning.Split:
                draft.Context.Warnings.UnknownSplit(draft.At(line), text);
                break;
            case Meaning.Charge when ParseCharge(text) is { } charge:
                draft.Charge = charge;
                break;
            case Meaning.Multiplicity when NumberText.TryParse(text, out double multiplicity):
                draft.OpenShell = multiplicity > 1;
                break;
            case Meaning.LengthUnit:
                SetLengthUnit(draft, text, line);
                break;
            default:
                AddLabelOrUnit(draft, name, text.Trim(), unit, line);
                break;
        }
    }

    private static void AddLabelOrUnit(MoleculeDraft draft, string name, ReadOnlySpan<char> text, string? unit, long line)
    {
        if (name.EndsWith(UnitSuffix, StringComparison.OrdinalIgnoreCase))
        {
            if (!text.IsEmpty)
            {
                string spelling = draft.Context.Intern(text);
                draft.SetUnit(draft.Context.Intern(name.AsSpan(..^UnitSuffix.Length)), EnergyUnits.Find(spelling) ?? spelling, line);
            }

            return;
        }

        // In extended XYZ a comma separates the items of a list.
        ReadOnlySpan<char> number = LabelHeading.SplitQuantity(text, out string? ownUnit);
        if (draft.Format == MoleculeFormat.Xyz ? NumberText.TryParse(number, out double value) : NumberText.TryParseLabel(number, out value))
        {
            draft.AddLabel(name, value, ownUnit ?? unit, line);
        }
        else if (draft.Expects(name) || (number.Contains('.') != number.Contains(',') && NumberText.TryParse(number, out _, decimalComma: true)))
        {
            draft.Warn("values that are not numbers", $"{Words.Quote(text)} is not clearly a number, so the molecule has no label {Words.Quote(name)}.", line);
        }
    }

    private static void SetLengthUnit(MoleculeDraft draft, ReadOnlySpan<char> text, long line)
    {
        if (text.Equals("Bohr", StringComparison.OrdinalIgnoreCase))
        {
            draft.LengthUnit = LengthUnit.Bohr;
        }
        else if (text.StartsWith("Ang", StringComparison.OrdinalIgnoreCase) || text is "A" or ['\u00C5' or '\u212B', ..])
        {
            draft.LengthUnit = LengthUnit.Angstrom;
        }
        else
        {
            draft.Fault(DataErrors.UnknownUnit, $"The length unit {Words.Quote(text)} is not Angstrom or Bohr.", line);
        }
    }
}
