using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using ScottPlot;
using ScottPlot.Plottables;

namespace QdfPowerShell.Plots;

/// <summary>The validation error by epoch, one series a model, with its training error as a dashed line.</summary>
internal sealed class LearningCurves(string? unit, IReporter reporter) : IPlotContent
{
    private readonly SeriesTable<List<(int Epoch, double Mae, double Training, bool Best)>> _table = new(
        unit,
        reporter
    );

    public void Add(PSObject input, string? series)
    {
        var model = (QdfModel)input.BaseObject;
        if (model.History.IsEmpty)
        {
            throw new QdfException(
                PlotErrors.NothingToPlot,
                $"The model {model} has no history of its training, and so no learning curve."
            );
        }

        string wanted = series ?? model.Preset.ToString();
        string name = wanted;
        for (int copy = 2; _table.Has(name); copy++)
        {
            name = $"{wanted} ({copy})";
        }

        QdfEpoch[] epochs = [.. model.History.Prepend(model.InitialEpoch).OfType<QdfEpoch>()];
        foreach ((int t, QdfTarget target) in model.Targets.Index())
        {
            var (curve, factor) = _table.Find(target.Name, target.Unit, name);
            curve.AddRange(
                from epoch in epochs
                let training = epoch.TrainingMae.IsEmpty ? double.NaN : epoch.TrainingMae[t]
                select (epoch.Epoch, factor * epoch.TargetMae[t], factor * training, epoch.Epoch == model.BestEpoch)
            );
            if (target.HasForces && model.History.Any(epoch => epoch.ForceMae is not null))
            {
                var (forces, forceFactor) = _table.Find($"Forces of {target.Name}, per Å", target.Unit, name);
                forces.AddRange(
                    from epoch in epochs
                    select (
                        epoch.Epoch,
                        forceFactor * epoch.ForceMae ?? double.NaN,
                        double.NaN,
                        epoch.Epoch == model.BestEpoch
                    )
                );
            }
        }
    }

    public IEnumerable<Plot> Panels()
    {
        foreach (var (target, targetUnit, series) in _table.Targets("No model was given."))
        {
            Plot plot = Panel.Create(target, "Epoch", Panel.WithUnit("MAE", targetUnit));
            foreach (var (index, name, curve) in series)
            {
                var shown = curve.FindAll(point => double.IsFinite(Math.Log10(point.Mae)));
                Color color = AddCurve(plot, index, name, shown.Select(point => (point.Epoch, point.Mae))).Color;
                if (curve.FindAll(point => double.IsFinite(Math.Log10(point.Training))) is { Count: > 0 } known)
                {
                    Scatter training = AddCurve(
                        plot,
                        index,
                        $"{name}, training",
                        known.Select(point => (point.Epoch, point.Training))
                    );
                    (training.LinePattern, training.MarkerSize, training.LineWidth) = (LinePattern.Dashed, 0, 1.5f);
                }

                foreach (var best in shown.Where(point => point.Best))
                {
                    plot.Add.Marker(best.Epoch, Math.Log10(best.Mae), MarkerShape.OpenCircle, 16, color).LineWidth =
                        1.5f;
                }
            }

            Panel.CountAlongX(plot);
            Panel.LogarithmicY(plot);
            plot.ShowLegend(ScottPlot.Alignment.UpperRight);
            yield return plot;
        }
    }

    private static Scatter AddCurve(Plot plot, int index, string name, IEnumerable<(int Epoch, double Mae)> points) =>
        Panel.AddSeries(
            plot,
            index,
            name,
            [.. points.Select(point => (double)point.Epoch)],
            [.. points.Select(point => Math.Log10(point.Mae))]
        );
}
