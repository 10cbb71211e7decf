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
