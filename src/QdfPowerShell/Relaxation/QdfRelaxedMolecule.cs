using Qdf.Chemistry;
using Qdf.Learning.Prediction;

namespace QdfPowerShell.Relaxation;

/// <summary>A molecule at the end of its relaxation. It goes wherever a molecule goes.</summary>
public sealed record QdfRelaxedMolecule : QdfMolecule
{
    internal QdfRelaxedMolecule(QdfMolecule molecule)
        : base(molecule) { }

    /// <summary>The model's, at this geometry. The labels still describe the geometry that went in.</summary>
    public double Energy { get; internal init; }

    /// <summary>Of the energy. Null when it is unknown.</summary>
    public string? Unit { get; internal init; }

    public bool Converged { get; internal init; }

    public int Steps { get; internal init; }

    /// <summary>The largest force that is left, in eV/Å.</summary>
    public double MaxForce { get; internal init; }

    public bool BondsChanged { get; internal init; }

    public bool OutOfDomain => Flags != DomainFaults.None;

    /// <summary>Of the final geometry.</summary>
    public DomainFaults Flags { get; internal init; }
}
