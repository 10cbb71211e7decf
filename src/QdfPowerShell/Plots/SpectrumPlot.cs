using Qdf.Chemistry;
using QdfPowerShell.Jobs;
using ScottPlot;

namespace QdfPowerShell.Plots;

/// <summary>Infrared spectra, with a Lorentzian for each mode. Without intensities, all modes count alike.</summary>
internal sealed class SpectrumPlot(IReporter reporter)
    : JobPlot<QdfVibration, (IReadOnlyList<double> Frequencies, IReadOnlyList<double>? Intensities)>(null, reporter)
{
    // In cm⁻¹, at half a band's height.
    private const double HalfWidth = 10;

    public override IEnumerable<Plot> Panels()
    {
        var spectra = Series.Select(series => (series.Index, series.Name, Modes: series.Rows[0])).ToArray();
        double[] all =
        [
            .. spectra.SelectMany(spectrum => spectrum.Modes.Frequencies).Where(frequency => frequency > 0),
        ];
        if (all is [])
        {
            throw new QdfException(PlotErrors.NothingToPlot, "The input has no real frequency.");
        }

        bool infrared = spectra.All(spectrum => spectrum.Modes.Intensities is not null);
        Plot plot = infrared
            ? Create("Infrared spectrum", "Wavenumber (1/cm)", "Intensity (km/mol)")
            : Create("Vibrations", "Wavenumber (1/cm)", "Modes");
        double end = Math.Max(4000, all.Max() + 200);
        double[] x = [.. Enumerable.Range(0, 2001).Select(n => n * end / 2000)];
        foreach (
            (int index, string name, (IReadOnlyList<double> frequencies, IReadOnlyList<double>? heights)) in spectra
        )
        {
            double Band(double at, int mode) =>
                frequencies[mode] <= 0
                    ? 0
                    : (infrared ? heights![mode] : 1) / (1 + Math.Pow((at - frequencies[mode]) / HalfWidth, 2));
            Panel.AddSeries(
                plot,
                index,
                name,
                x,
                [.. x.Select(at => frequencies.Select((_, mode) => Band(at, mode)).Sum())]
            );
        }

        // As chemists draw them, the high wavenumbers are on the left.
        plot.Axes.AutoScale();
        plot.Axes.SetLimitsX(end, 0);
        yield return plot;
    }

    protected override (IReadOnlyList<double>, IReadOnlyList<double>?) RowOf(QdfVibration result) =>
        (result.Frequencies, result.Intensities);

    protected override double RunOf(QdfVibration result) => result.Energy;
}
