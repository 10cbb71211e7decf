using System.Globalization;
using QdfPowerShell.Fields;
using ScottPlot;
using ScottPlot.Panels;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace QdfPowerShell.Plots;

/// <summary>
/// How a quantity becomes colour. Scales are fixed, so that panels compare, and far from linear, so that cores hide
/// nothing.
/// </summary>
/// <param name="Ticks">From the lowest value shown to the highest.</param>
internal sealed record ColourScale(string Label, Func<double, double> Stretch, double[] Ticks, IColormap Colours)
{
    // Red where electrons gather, as chemists colour a potential.
    private static readonly Color[] RedToBlue =
    [
        .. new[] { "#8E1020", "#E0745A", "#FFFFFF", "#5C9FCB", "#0B3D78" }.Select(Color.FromHex),
    ];

    public bool IsDark => Colours is ScottPlot.Colormaps.Magma;

    public static ColourScale For(FieldQuantity quantity) =>
        quantity switch
        {
            FieldQuantity.Density => new(
                "Electrons / Bohr³",
                value => Math.Log10(Math.Max(value, 1e-9)),
                [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10],
                new ScottPlot.Colormaps.Magma()
            ),
            FieldQuantity.DeformationDensity => Signed(
                "Gain over free atoms (electrons / Bohr³)",
                0.01,
                [0.01, 0.03, 0.1, 0.3],
                [.. RedToBlue.Reverse()]
            ),
            FieldQuantity.ElectrostaticPotential => Signed(
                "Electrostatic potential (Hartree / e)",
                0.02,
                [0.03, 0.1, 0.3],
                RedToBlue
            ),
            _ => new("Gaussian potential", value => value, [-15, -10, -5, 0], new ScottPlot.Colormaps.Magma()),
        };

    public void Draw(Plot plot, double[] values, int columns, CoordinateRect area)
    {
        var range = new ScottPlot.Range(Stretch(Ticks[0]), Stretch(Ticks[^1]));
        var image = new double[values.Length / columns, columns];
        double[] stretched = Array.ConvertAll(values, value => Math.Clamp(Stretch(value), range.Min, range.Max));
        Buffer.BlockCopy(stretched, 0, image, 0, values.Length * sizeof(double));
        Heatmap map = plot.Add.Heatmap(image);
        (map.Colormap, map.Smooth, map.ManualRange, map.Rectangle) = (Colours, true, range, area);
        plot.DataBackground.Color = IsDark ? Colours.GetColor(0) : Colors.White;

        // The bar leaves no room for its numbers by itself.
        ColorBar bar = plot.Add.ColorBar(map);
        bar.Axis.TickLabelStyle.FontSize = 15;
        bar.Axis.TickGenerator = new NumericManual(
            [.. Ticks.Select(Stretch)],
            [.. Ticks.Select(tick => tick.ToString(CultureInfo.InvariantCulture))]
        );
        (bar.Label, bar.LabelStyle.FontSize, bar.MinimumSize) = (Label, 16, 120);
    }

    // Linear up to the first number, and logarithmic beyond.
    private static ColourScale Signed(string label, double linear, double[] ticks, Color[] colours) =>
        new(
            label,
            value => Math.Asinh(value / linear),
            [.. ticks.Reverse().Select(tick => -tick), 0, .. ticks],
            new ScottPlot.Colormaps.CustomInterpolated(colours)
        );
}
