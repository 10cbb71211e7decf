using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using static Qdf.Learning.Jobs.Physics;

namespace Qdf.Learning.Vibrations;

/// <summary>What motion and heat add to an electronic energy, in eV and eV/K. Such parts add up.</summary>
internal readonly record struct Thermochemistry(double Enthalpy, double Entropy)
{
    /// <summary>In cm⁻¹. A smaller imaginary frequency is rounding, on a soft mode.</summary>
    public const double Noise = 20;

    // In cm⁻¹. Truhlar's quasi-harmonic entropy: a softer mode is no oscillator, and counts as one of this frequency.
    private const double SoftestMode = 100;

    public static Thermochemistry operator +(Thermochemistry a, Thermochemistry b) =>
        new(a.Enthalpy + b.Enthalpy, a.Entropy + b.Entropy);

    /// <summary>With its zero-point energy.</summary>
    /// <param name="frequency">In cm⁻¹.</param>
    public static Thermochemistry OfVibration(double frequency, double temperature)
    {
        double kT = Boltzmann * temperature,
            quantum = Math.Max(frequency, 1e-3) * Wavenumber,
            x = Math.Max(frequency, SoftestMode) * Wavenumber / kT;
        return new(
            (quantum / 2) + (quantum / (Math.Exp(quantum / kT) - 1)),
            Boltzmann * ((x / (Math.Exp(x) - 1)) - Math.Log(1 - Math.Exp(-x)))
        );
    }

    /// <summary>Of an ideal gas, with its pV.</summary>
    /// <param name="pressure">In atm.</param>
    public static Thermochemistry OfTranslation(QdfMolecule molecule, double temperature, double pressure)
    {
        double kT = Boltzmann * temperature,
            wavelength = ReducedPlanck * Math.Sqrt(Math.Tau / (molecule.Masses().Sum() * Dalton * kT)),
            volume = kT / (pressure * Atmosphere);
        return new(2.5 * kT, Boltzmann * (2.5 + Math.Log(volume / Math.Pow(wavelength, 3))));
    }

    /// <param name="axes">0 for an atom, 2 for a linear molecule, and else 3.</param>
    public static Thermochemistry OfRotation(QdfMolecule molecule, int axes, int symmetryNumber, double temperature)
    {
        double kT = Boltzmann * temperature,
            scale = 2 * kT * Dalton / (ReducedPlanck * ReducedPlanck);
        QdfPoint[] inertia = Inertia(molecule);
        double states = axes switch
        {
            0 => 1,
            2 => scale * (inertia[0].X + inertia[1].Y + inertia[2].Z) / 2,
            _ => Math.Sqrt(Math.PI * Math.Pow(scale, 3) * inertia[0].Dot(inertia[1].Cross(inertia[2]))),
        };
        return new(axes * kT / 2, Boltzmann * ((axes / 2.0) + Math.Log(states / symmetryNumber)));
    }

    public static Thermochemistry OfSpin(QdfMolecule molecule)
    {
        int electrons = molecule.Atoms.Sum(atom => atom.AtomicNumber) - molecule.Charge;
        return new(0, Boltzmann * Math.Log(molecule.Multiplicity ?? (1 + (electrons & 1))));
    }

    // The rows of the tensor about the centre of mass, in Da Å².
    private static QdfPoint[] Inertia(QdfMolecule molecule)
    {
        (double[] masses, QdfPoint[] x) = (molecule.Masses(), molecule.Positions());
        QdfPoint centre = 1 / masses.Sum() * x.Select((position, i) => masses[i] * position).Sum();
        QdfPoint Row(QdfPoint axis) =>
            x.Select((position, i) => masses[i] * (position - centre).Cross(axis.Cross(position - centre))).Sum();
        return [Row(new(1, 0, 0)), Row(new(0, 1, 0)), Row(new(0, 0, 1))];
    }
}
