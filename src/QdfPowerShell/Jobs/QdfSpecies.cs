using Qdf.Chemistry;
using Qdf.Learning.Reactions;
using Qdf.Learning.Vibrations;

namespace QdfPowerShell.Jobs;

/// <summary>The lowest conformer of a reactant or product, with the thermochemistry of all its conformers.</summary>
public sealed record QdfSpecies : QdfVibration
{
    internal QdfSpecies(Species species, int coefficient, VibrationalAnalysis analysis, JobReport report)
        : base(species.Start, species.Vibration, analysis, report) =>
        (Coefficient, Conformers) = (coefficient, species.Conformers);

    /// <summary>How many the reaction makes. A reactant's is negative.</summary>
    public int Coefficient { get; }

    public int Conformers { get; }

    private protected override IEnumerable<ResultColumn> OwnColumns =>
        [ResultColumn.Of(nameof(Coefficient), Coefficient), .. base.OwnColumns];
}
