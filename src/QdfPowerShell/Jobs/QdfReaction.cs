using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Reactions;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Jobs;

/// <summary>The products less the reactants, each as an ideal gas at 1 atm, or at 1 mol/L in a solvent.</summary>
public sealed class QdfReaction : IExportable
{
    internal QdfReaction(ReactionSmiles reaction, QdfSpecies[] species) =>
        (Id, Smiles, Species) = (reaction.Id, reaction.Smiles, new ValueList<QdfSpecies>(species));

    /// <summary>The name that followed the reaction SMILES, or else that.</summary>
    public string Id { get; }

    public string Smiles { get; }

    /// <summary>Electronic, between the lowest conformers.</summary>
    public double Energy => Change(species => species.Energy);

    public double Enthalpy => Change(species => species.Enthalpy);

    /// <summary>In cal/mol/K.</summary>
    public double Entropy => Change(species => species.Entropy);

    public double FreeEnergy => Change(species => species.FreeEnergy);

    /// <summary>The species' intervals, added as if their errors were independent.</summary>
    public double? Uncertainty =>
        Species.All(species => species.Uncertainty is not null)
            ? Math.Sqrt(Species.Sum(species => Math.Pow(species.Coefficient * species.Uncertainty!.Value, 2)))
            : null;

    public string? Unit => Species[0].Unit;

    public double Temperature => Species[0].Temperature;

    public string Model => Species[0].Model;

    public string? Solvent => Species[0].Solvent;

    /// <summary>Whether a species became another in relaxing, so that this is not the reaction asked for.</summary>
    public bool BondsChanged => Species.Any(species => species.BondsChanged);

    public bool OutOfDomain => Flags != DomainFaults.None;

    /// <summary>All that any species has.</summary>
    public DomainFaults Flags => Species.Aggregate(DomainFaults.None, (all, species) => all | species.Flags);

    public IReadOnlyList<QdfSpecies> Species { get; }

    QdfMolecule? IExportable.Structure => null;

    IEnumerable<ResultColumn> IExportable.Columns =>
        [
            ResultColumn.Of(nameof(Smiles), Smiles),
            ResultColumn.Of(nameof(Energy), Energy, Unit),
            ResultColumn.Of(nameof(Enthalpy), Enthalpy, Unit),
            ResultColumn.Of(nameof(Entropy), Entropy, QdfVibration.EntropyUnit),
            ResultColumn.Of(nameof(FreeEnergy), FreeEnergy, Unit),
            ResultColumn.Of(nameof(Uncertainty), Uncertainty, Unit),
            ResultColumn.Of(nameof(Temperature), Temperature, "K"),
            .. ResultColumn.Solvent(Solvent),
            ResultColumn.BondsChanged(BondsChanged),
            ResultColumn.Flags(Flags),
        ];

    public override string ToString() => Id;

    private double Change(Func<QdfSpecies, double> value) =>
        Species.Sum(species => species.Coefficient * value(species));
}
