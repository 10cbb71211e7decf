namespace Qdf.Learning.Training;

/// <summary>
/// How data is split, element terms are fitted and models are fine-tuned. Resuming works these out again, so a run
/// keeps the version that it began with.
/// </summary>
internal sealed record TrainingRules(int Version)
{
    public const int CurrentVersion = 2;

    private static readonly TrainingRules[] All =
    [
        new(Version: 1),
        new(Version: 2)
        {
            TrainsOnLoneAtoms = true,
            SetsWildLabelsAside = true,
            ValuesOverruleOrbitalName = true,
            FingerprintsChargesAndForces = true,
            SparesInitialModel = true,
        },
    ];

    /// <summary>Whether lone atoms are references, which no split holds out.</summary>
    public bool TrainsOnLoneAtoms { get; private init; }

    /// <summary>Whether suspect labels stay out of the element terms.</summary>
    public bool SetsWildLabelsAside { get; private init; }

    /// <summary>Whether a target named like an orbital energy may still grow with size.</summary>
    public bool ValuesOverruleOrbitalName { get; private init; }

    /// <summary>Whether other charges, multiplicities, cells, forces or stress make other data.</summary>
    public bool FingerprintsChargesAndForces { get; private init; }

    /// <summary>
    /// Whether fine-tuning must beat the initial model, lowers its rate where there is little to learn, and shifts old
    /// element terms only on clear evidence.
    /// </summary>
    public bool SparesInitialModel { get; private init; }

    public static TrainingRules Of(int version) => All.LastOrDefault(rules => rules.Version <= version, All[0]);
}
