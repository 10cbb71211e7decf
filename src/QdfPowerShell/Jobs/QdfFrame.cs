using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Dynamics;
using Qdf.Learning.Prediction;

namespace QdfPowerShell.Jobs;

/// <summary>A molecule in motion. With its velocities and its time, dynamics can go on from it.</summary>
public sealed record QdfFrame : QdfMolecule, IExportable
{
    internal QdfFrame(QdfMolecule start, long replica, Frame frame, JobReport report)
        : base(frame.Point.Molecule.WithLabel(Trajectory.TimeLabel, frame.Time, "fs"))
    {
        (Replica, Time, Temperature, Velocities) = (replica, frame.Time, frame.Temperature, [.. frame.Velocities]);
        Energy = report.InUnit(frame.Point.Energy);
        TotalEnergy = report.InUnit(frame.Point.Energy + frame.KineticEnergy);
        Uncertainty = report.InUnit(frame.Point.Uncertainty);
        (Unit, Model, Solvent, Flags) = (report.Unit, report.Model, report.Solvent, report.Flags(frame.Point));
        BondsChanged = BondChanges.Between(start, frame.Point.Molecule).Any;
        Bonding = BondsChanged ? null : Bonding;
    }

    /// <summary>The place of its structure in the input, from 1.</summary>
    public long Replica { get; }

    /// <summary>In fs.</summary>
    public double Time { get; }

    /// <summary>In K, of this instant.</summary>
    public double Temperature { get; }

    /// <summary>The model's, which is the potential energy.</summary>
    public double Energy { get; }

    /// <summary>With the kinetic energy.</summary>
    public double TotalEnergy { get; }

    /// <summary>Half of the energy's 90% interval. Null for a model that was not calibrated.</summary>
    public double? Uncertainty { get; }

    public string? Unit { get; }

    public string Model { get; }

    /// <summary>Null in the gas.</summary>
    public string? Solvent { get; }

    /// <summary>Since the start of the run.</summary>
    public bool BondsChanged { get; }

    public bool OutOfDomain => Flags != DomainFaults.None;

    public DomainFaults Flags { get; }

    QdfMolecule IExportable.Structure => this;

    IEnumerable<ResultColumn> IExportable.Columns =>
        [
            ResultColumn.Of(nameof(Replica), Replica),
            ResultColumn.Of(nameof(Time), Time, "fs"),
            ResultColumn.Of(nameof(Temperature), Temperature, "K"),
            ResultColumn.Of(nameof(Energy), Energy, Unit),
            ResultColumn.Of(nameof(TotalEnergy), TotalEnergy, Unit),
            ResultColumn.Of(nameof(Uncertainty), Uncertainty, Unit),
            .. ResultColumn.Solvent(Solvent),
            ResultColumn.BondsChanged(BondsChanged),
            ResultColumn.Flags(Flags),
        ];
}
