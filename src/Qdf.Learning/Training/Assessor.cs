using System.Collections.Immutable;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;

namespace Qdf.Learning.Training;

/// <summary>Measures networks on a run's data.</summary>
/// <param name="baselines">Each target as element terms alone give it.</param>
internal sealed class Assessor(TrainingData data, QdfTarget[] baselines, Compute compute)
{
    private readonly LabelledMolecule[] _sample = Sample(data.Train);

    /// <summary>A row of the learning curve with its errors, and nothing else, filled in.</summary>
    public QdfEpoch Errors(Network network, CancellationToken cancellation)
    {
        Evaluation validation = Evaluation.Of(
            network,
            compute,
            data.Validation,
            forces: true,
            Output.RoughDensityError,
            cancellation
        );
        Evaluation training = Evaluation.Of(
            network,
            compute,
            _sample,
            forces: false,
            Output.RoughDensityError,
            cancellation
        );
        ImmutableArray<double> Mae(Evaluation evaluation) =>
            [.. baselines.Select((_, t) => evaluation[Metric.Mae, t]!.Value)];

        Architecture architecture = network.Architecture;
        double? forceMae = validation[Metric.ForceMae, 0];
        double[] errors =
        [
            .. Mae(validation)
                .Select(
                    (mae, t) =>
                        t == architecture.ForceTarget
                            ? mae + (architecture.Settings.ForceWeight * (forceMae ?? 0))
                            : mae
                ),
        ];
        double score = errors is [double only]
            ? only
            : errors.Zip(baselines, (error, baseline) => error / baseline.Scale).Average();
        return new QdfEpoch(0, 0, 0, 0, null, score, Mae(validation))
        {
            TrainingMae = Mae(training),
            ForceMae = forceMae,
            ChargeMae = validation[Metric.ChargeMae, 0],
        };
    }

    public ImmutableArray<QdfMetric> Metrics(Network network, CancellationToken cancellation)
    {
        Evaluation validation = Evaluation.Of(
            network,
            compute,
            data.Validation,
            forces: true,
            Output.DensityError,
            cancellation
        );
        Evaluation test = Evaluation.Of(network, compute, data.Test, forces: true, Output.DensityError, cancellation);
        (Evaluation validationBaseline, Evaluation testBaseline) = (Baseline(data.Validation), Baseline(data.Test));
        return
        [
            .. baselines.Select(
                (target, t) =>
                    new QdfMetric(
                        target.Name,
                        target.Unit,
                        validation[Metric.Mae, t]!.Value,
                        validation[Metric.Rmse, t]!.Value,
                        test[Metric.Mae, t],
                        test[Metric.Rmse, t],
                        data.Train.Count,
                        data.Validation.Count,
                        data.Test.Count
                    )
                    {
                        ValidationBaselineMae = validationBaseline[Metric.Mae, t],
                        TestBaselineMae = testBaseline[Metric.Mae, t],
                        ValidationForceMae =
                            t == network.Architecture.ForceTarget ? validation[Metric.ForceMae, t] : null,
                        TestForceMae = t == network.Architecture.ForceTarget ? test[Metric.ForceMae, t] : null,
                        ValidationChargeMae = target.HasCharges ? validation[Metric.ChargeMae, t] : null,
                        TestChargeMae = target.HasCharges ? test[Metric.ChargeMae, t] : null,
                    }
            ),
        ];

        Evaluation Baseline(IReadOnlyList<LabelledMolecule> examples) =>
            new(
                examples,
                [
                    .. examples.Select(example => new MoleculePrediction(
                        Array.ConvertAll(baselines, target => network.Architecture.Baseline(target, example.Molecule))
                    )
                    {
                        DensityError = data.DensityTarget is int t
                            ? (t, FreeAtomError(example.Molecule, cancellation))
                            : null,
                    }),
                ]
            );
    }

    private double FreeAtomError(QdfMolecule molecule, CancellationToken cancellation)
    {
        AnalyticDensity atoms = AnalyticDensity.OfFreeAtoms(
            molecule,
            [.. molecule.Density!.AtomElectrons.Select(count => (double)count)]
        );
        return molecule.Density.ErrorOf(points => atoms.At(points, compute, cancellation));
    }

    // An eighth, so that measuring stays a small part of an epoch.
    private static LabelledMolecule[] Sample(IReadOnlyList<LabelledMolecule> train)
    {
        int stride = ((train.Count - 1) / Math.Clamp(train.Count / 8, 100, 500)) + 1;
        return [.. train.Where((_, m) => m % stride == 0)];
    }
}
