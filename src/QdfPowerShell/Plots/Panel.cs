using System.Globalization;
using System.Text.RegularExpressions;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace QdfPowerShell.Plots;

/// <summary>The look that all plots share.</summary>
internal static partial class Panel
{
    // Okabe and Ito's colours, which stay apart for colour-blind readers.
    private static readonly string[] Palette =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#000000",
    ];

    private static readonly MarkerShape[] Shapes =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledSquare,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleDown,
    ];

    public static Plot Create(string title, string x, string y)
    {
        var plot = new Plot();
        plot.Title(Printable(title), 19);
        plot.XLabel(Printable(x), 17);
        plot.YLabel(Printable(y), 17);
        Style(plot.Axes.Bottom);
        Style(plot.Axes.Left);
        plot.Axes.Right.MinimumSize = 20;
        plot.Legend.FontSize = 15;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.OutlineColor = Colors.LightGray;
        return plot;
    }

    public static void Style(IAxis axis)
    {
        axis.TickLabelStyle.FontSize = 15;
        axis.TickGenerator = new NumericAutomatic { LabelFormatter = Number, MinimumTickSpacing = 50 };
    }

    public static string WithUnit(string quantity, string? unit) => $"{quantity} ({unit ?? "unit unknown"})";

    public static Scatter AddSeries(Plot plot, int index, string name, double[] x, double[] y)
    {
        Scatter series = plot.Add.Scatter(x, y, Color.FromHex(Palette[index % Palette.Length]));
        series.LegendText = Printable(name);
        series.LineWidth = 2;
        series.MarkerShape = Shapes[index % Shapes.Length];
        series.MarkerSize = x.Length <= 40 ? 7 : 0;
        return series;
    }

    public static void CountAlongX(Plot plot) =>
        plot.Axes.Bottom.TickGenerator = new NumericAutomatic
        {
            IntegerTicksOnly = true,
            LabelFormatter = Number,
            MinorTickGenerator = new EvenlySpacedMinorTickGenerator(1),
        };

    /// <summary>Labels the y axis for series that hold the base-10 logarithms of their values.</summary>
    public static void LogarithmicY(Plot plot)
    {
        plot.Axes.AutoScale();
        AxisLimits limits = plot.Axes.GetLimits();
        double padding = Math.Max(0, 0.35 - limits.VerticalSpan) / 2;
        plot.Axes.SetLimitsY(limits.Bottom - padding, limits.Top + padding);
        double[] labelled = limits.VerticalSpan switch
        {
            > 4 => [1],
            > 1 => [1, 2, 5],
            _ => [1, 1.5, 2, 3, 4, 5, 7],
        };
        var ticks = new NumericManual();
        for (double decade = Math.Floor(limits.Bottom) - 1; decade <= limits.Top + 1; decade++)
        {
            foreach (double step in labelled)
            {
                ticks.AddMajor(decade + Math.Log10(step), Number(step * Math.Pow(10, decade)));
            }
        }

        plot.Axes.Left.TickGenerator = ticks;
    }

    /// <summary>Control characters have no glyph, and would make an SVG invalid.</summary>
    public static string Printable(string text) => ControlCharacter().Replace(text, " ");

    private static string Number(double value) =>
        Math.Abs(value) < 1e-14 ? "0" : value.ToString("G10", CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\p{Cc}")]
    private static partial Regex ControlCharacter();
}
