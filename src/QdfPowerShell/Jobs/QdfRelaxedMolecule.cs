using Qdf.Chemistry;
using Qdf.Learning.Prediction;

// A released name, so it does not follow the folder.
namespace QdfPowerShell.Relaxation;

/// <summary>A molecule at the end of its relaxation. It goes wherever a molecule goes.</summary>
public record QdfRelaxedMolecule : QdfMolecule, IExportable
{
    // Labels too, so that any saved file keeps the outcome.
    internal const string RelaxedEnergy = nameof(RelaxedEnergy);

    internal QdfRelaxedMolecule(QdfMolecule molecule)
        : base(molecule) { }

    /// <summary>The model's, at this geometry. The labels still describe the geometry that went in.</summary>
    public double Energy { get; internal init; }

    /// <summary>Half of the energy's 90% interval. Null for a model that was not calibrated.</summary>
    public double? Uncertainty { get; internal init; }

    /// <summary>Of all energies. Null when it is unknown.</summary>
    public string? Unit { get; internal init; }

    /// <summary>The name that the model was given by, or its preset.</summary>
    public string Model { get; internal init; } = "";

    /// <summary>Null in the gas.</summary>
    public string? Solvent { get; internal init; }

    public bool Converged { get; internal init; }

    public int Steps { get; internal init; }

    /// <summary>The largest force that is left, in eV/Å.</summary>
    public double MaxForce { get; internal init; }

    public bool BondsChanged { get; internal init; }

    public bool OutOfDomain => Flags != DomainFaults.None;

    /// <summary>Of the final geometry.</summary>
    public DomainFaults Flags { get; internal init; }

    QdfMolecule IExportable.Structure => this;

    IEnumerable<ResultColumn> IExportable.Columns =>
        [
            ResultColumn.Of(RelaxedEnergy, Energy, Unit),
            ResultColumn.Of(nameof(Uncertainty), Uncertainty, Unit),
            .. OwnColumns,
            .. ResultColumn.Solvent(Solvent),
            ResultColumn.Of(nameof(Converged), Converged ? 1 : 0),
            ResultColumn.BondsChanged(BondsChanged),
            ResultColumn.Flags(Flags),
        ];

    private protected virtual IEnumerable<ResultColumn> OwnColumns => [];
}
