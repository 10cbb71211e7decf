using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace Qdf.Learning.Runs;

/// <summary>Checks and splits molecules for training. The result does not depend on their order.</summary>
internal static class TrainingDataBuilder
{
    public const int MinMolecules = 3;

    /// <summary>Further molecules with the same fault share one error.</summary>
    public const int MaxErrorsOfAKind = 20;

    /// <param name="groupOf">Stands in for the setting GroupBy.</param>
    public static TrainingData Build(
        IEnumerable<QdfMolecule> input,
        QdfSettings settings,
        IReporter reporter,
        QdfModel? initialModel = null,
        int rules = TrainingRules.CurrentVersion,
        Func<QdfMolecule, string>? groupOf = null,
        CancellationToken cancellation = default
    )
    {
        QdfMolecule[] molecules = InOrder(input);
        RequireEnough(molecules.Length, molecules.Length);
        var targets = TrainingLabels.Choose(molecules, settings.Target, initialModel);
        cancellation.ThrowIfCancellationRequested();

        Dictionary<string, int> faults = [];
        void Reject(QdfException problem)
        {
            if ((faults[problem.ErrorId] = faults.GetValueOrDefault(problem.ErrorId) + 1) <= MaxErrorsOfAKind)
            {
                reporter.Fail(problem);
            }
        }

        bool HasSoundCharges(QdfMolecule molecule)
        {
            QdfException? problem = settings.LearnsCharges() ? ChargeLabel.Check(molecule) : null;
            if (problem is not null)
            {
                Reject(problem);
            }

            return problem is null;
        }

        // Split before labels are read, so that the parts are those of Split-QdfDataset whichever target is learned.
        var splitting = new SplitRules(
            groupOf ?? settings.GroupBy.Key(),
            TrainsOnLoneAtoms: TrainingRules.Of(rules).TrainsOnLoneAtoms
        );
        QdfMolecule[] split = DatasetSplitter.Assign([.. molecules], settings.Seed, new SplitSizes(), splitting);
        cancellation.ThrowIfCancellationRequested();
        var parts = new Partition(
            from m in Enumerable.Range(0, split.Length)
            let item = TrainingLabels.Read(split[m], targets, Reject)
            where item is not null && HasSoundCharges(item.Molecule)
            select (item, molecules[m].Split is null),
            splitting
        );
        if (settings is { Folds: int folds, Fold: int fold })
        {
            parts.Fold(folds, fold);
        }

        cancellation.ThrowIfCancellationRequested();
        parts.CoverElements(initialModel?.Elements.Select(Elements.AtomicNumber) ?? [], Reject);
        foreach ((string errorId, int count) in faults.Where(fault => fault.Value > MaxErrorsOfAKind))
        {
            reporter.Fail(
                new QdfException(
                    errorId,
                    $"{count - MaxErrorsOfAKind} more molecules are left out for the same reason ({errorId}), "
                        + $"{count} in all."
                )
            );
        }

        RequireEnough(parts.Count, molecules.Length);
        if (parts[DataSplit.Validation] is [])
        {
            parts.CarveValidation(settings.Seed);
            reporter.Explain("No molecule is marked Validation, so some are set aside for it.");
        }

        WarnOfTwins(parts, reporter);
        var data = new TrainingData(targets, parts[DataSplit.Train], parts[DataSplit.Validation], parts[DataSplit.Test])
        {
            Rules = TrainingRules.Of(rules),
        };
        reporter.Explain(
            $"Learning {string.Join(", ", targets.Select(target => target.Name))} from {data.Train.Count} molecules, "
                + $"with {data.Validation.Count} for validation and {data.Test.Count} for the test."
        );
        return data;
    }

    /// <summary>By id, and by content among those that share one.</summary>
    private static QdfMolecule[] InOrder(IEnumerable<QdfMolecule> molecules) =>
        [
            .. molecules
                .OrderBy(molecule => molecule.Id, StringComparer.Ordinal)
                .ThenBy(
                    molecule => new Lazy<double[]>(() => Content(molecule)),
                    Comparer<Lazy<double[]>>.Create((a, b) => a.Value.AsSpan().SequenceCompareTo(b.Value))
                ),
        ];

    private static double[] Content(QdfMolecule molecule) =>
        [
            .. DataFingerprint.Numbers(molecule),
            .. molecule.Properties.OrderBy(label => label.Key, StringComparer.Ordinal).Select(label => label.Value),
            .. DataFingerprint.MechanicsOf(molecule),
        ];

    private static void RequireEnough(int usable, int given)
    {
        if (usable < MinMolecules)
        {
            throw new QdfException(
                RunErrors.TooFewMolecules,
                given == 0
                    ? "No molecules were given. Pipe them in, as in: Import-QdfDataset sample | Start-QdfTraining"
                    : $"Training needs at least {MinMolecules} labelled molecules, and has {usable}."
            );
        }
    }

    private static void WarnOfTwins(Partition parts, IReporter reporter)
    {
        if (parts.CountTwins() is > 0 and int twins)
        {
            reporter.Warn(
                $"{twins} of the {parts[DataSplit.Test].Length} test molecules have the same bonds as a training "
                    + "molecule, as conformers "
                    + "do, so the test error may flatter the model. To test on new molecules, "
                    + "split with -GroupBy Molecule."
            );
        }
    }
}
