using Qdf.Chemistry;
using Qdf.Learning.Jobs;
using Qdf.Learning.Vibrations;
using QdfPowerShell.Predictions;
using QdfPowerShell.Relaxation;

namespace QdfPowerShell.Jobs;

/// <summary>A molecule with its harmonic modes and its thermochemistry as an ideal gas.</summary>
public record QdfVibration : QdfRelaxedMolecule
{
    internal const string EntropyUnit = "cal/mol/K";

    internal QdfVibration(QdfMolecule start, Vibration found, VibrationalAnalysis analysis, JobReport report)
        : base(report.Describe(start, found.Relaxed, analysis.AsGiven))
    {
        NormalMode[] modes = found.Modes;
        Frequencies = new ValueList<double>([.. modes.Select(mode => mode.Frequency)]);
        Intensities = modes is [{ Intensity: null }, ..]
            ? null
            : new ValueList<double>([.. modes.Select(mode => mode.Intensity!.Value)]);
        Modes = new ValueList<IReadOnlyList<QdfPoint>>([.. modes.Select(mode => new ValueList<QdfPoint>(mode.Motion))]);
        (ImaginaryModes, SymmetryNumber) = (found.Imaginary.Length, found.SymmetryNumber);
        (Temperature, Pressure) = (analysis.Temperature, analysis.Pressure);
        ZeroPointEnergy = report.InUnit(found.ZeroPointEnergy);
        Enthalpy = Energy + report.InUnit(found.Thermal.Enthalpy);
        Entropy = 1000 * found.Thermal.Entropy / Physics.KcalPerMol;
        FreeEnergy = Enthalpy - report.InUnit(Temperature * found.Thermal.Entropy);
        if (found.Imaginary is [var lowest, ..])
        {
            FormattableString fault =
                $"has an imaginary mode of {-lowest.Frequency:F0}i cm-1, which its thermochemistry leaves out.";
            report.Warn(start, "have imaginary modes", FormattableString.Invariant(fault));
        }
    }

    /// <summary>In cm⁻¹ and rising, without translation and rotation. An imaginary one is negative.</summary>
    public IReadOnlyList<double> Frequencies { get; }

    /// <summary>In the infrared, in km/mol. Null if the model has no atomic charges.</summary>
    public IReadOnlyList<double>? Intensities { get; }

    /// <summary>For each frequency, a displacement of each atom, together of length 1.</summary>
    public IReadOnlyList<IReadOnlyList<QdfPoint>> Modes { get; }

    /// <summary>Those beyond 20i cm⁻¹: 0 at a minimum, and 1 at a transition state.</summary>
    public int ImaginaryModes { get; }

    /// <summary>Whether the forces vanish, as harmonic modes assume.</summary>
    public bool Stationary => Converged;

    public double ZeroPointEnergy { get; }

    /// <summary>With the electronic energy, like <see cref="FreeEnergy"/>.</summary>
    public double Enthalpy { get; }

    /// <summary>In cal/mol/K, whatever the unit of the energies.</summary>
    public double Entropy { get; }

    public double FreeEnergy { get; }

    public int SymmetryNumber { get; }

    /// <summary>In K.</summary>
    public double Temperature { get; }

    /// <summary>In atm.</summary>
    public double Pressure { get; }

    private protected override IEnumerable<ResultColumn> OwnColumns =>
        [
            ResultColumn.Of(nameof(ZeroPointEnergy), ZeroPointEnergy, Unit),
            ResultColumn.Of(nameof(Enthalpy), Enthalpy, Unit),
            ResultColumn.Of(nameof(Entropy), Entropy, EntropyUnit),
            ResultColumn.Of(nameof(FreeEnergy), FreeEnergy, Unit),
            ResultColumn.Of(nameof(Temperature), Temperature, "K"),
            ResultColumn.Of(nameof(SymmetryNumber), SymmetryNumber),
            ResultColumn.Of("LowestFrequency", Frequencies is [var lowest, ..] ? lowest : null, "cm-1"),
            ResultColumn.Of(nameof(ImaginaryModes), ImaginaryModes),
        ];
}
