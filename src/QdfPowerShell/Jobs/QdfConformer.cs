using Qdf.Chemistry;
using QdfPowerShell.Relaxation;

namespace QdfPowerShell.Jobs;

/// <summary>One minimum of a molecule, which stands for its mirror image too. It keeps the molecule's id.</summary>
public sealed record QdfConformer : QdfRelaxedMolecule
{
    internal QdfConformer(QdfRelaxedMolecule molecule, int rank)
        : base((QdfRelaxedMolecule)molecule.WithLabel(nameof(Rank), rank, null)) => Rank = rank;

    /// <summary>1 for the lowest. It is a label too, which tells conformers apart after another job.</summary>
    public int Rank { get; }

    /// <summary>Above the lowest.</summary>
    public double RelativeEnergy { get; internal init; }

    /// <summary>Its Boltzmann share of the conformers given, from 0 to 1.</summary>
    public double Population { get; internal init; }

    private protected override IEnumerable<ResultColumn> OwnColumns =>
        [
            ResultColumn.Of(nameof(Rank), Rank),
            ResultColumn.Of(nameof(RelativeEnergy), RelativeEnergy, Unit),
            ResultColumn.Of(nameof(Population), Population),
        ];
}
