namespace QdfPowerShell.Fields;

/// <summary>The arrays of a <see cref="QdfField"/> that a cube file can hold, besides an orbital.</summary>
public enum FieldQuantity
{
    Density,
    Potential,
    PredictedPotential,
    DeformationDensity,
    ElectrostaticPotential,
}
