using Newtonsoft.Json;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Simulation;

/// <summary>What a server asked of a model, once it has ended.</summary>
public sealed class QdfSimulation : MoleculeResult, IHasMolecule
{
    internal QdfSimulation(QdfMolecule molecule)
        : base(molecule) => Molecule = molecule;

    public string Id => Molecule.Id;

    /// <summary>The structures that were answered.</summary>
    public long Steps { get; internal init; }

    /// <summary>Those of them that were outside the model's training domain.</summary>
    public long FlaggedSteps { get; internal init; }

    /// <summary>All that any of them had.</summary>
    public DomainFaults Flags { get; internal init; }

    /// <summary>The largest that any of their energies had, in eV. Null for a model that was not calibrated.</summary>
    public double? Uncertainty { get; internal init; }

    /// <summary>The last structure.</summary>
    [JsonIgnore]
    public new QdfMolecule Molecule { get; }

    public override string ToString() => Id;
}
