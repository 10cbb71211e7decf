using System.Management.Automation;
using System.Numerics;
using Qdf.Chemistry;
using QdfPowerShell.Fields;
using ScottPlot;
using ScottPlot.Panels;
using ScottPlot.Plottables;

namespace QdfPowerShell.Plots;

/// <summary>A slice through the density with the atoms marked, one panel a field.</summary>
internal sealed class DensityPlot(int[]? planeAtoms, CancellationToken cancellation) : IPlotContent
{
    private const int MaxFields = 12;
    private const int Columns = 320;
    private const int Rows = 270;
    private const double Margin = 1.4;
    private const double InPlane = 0.4;

    private readonly List<(QdfField Field, string? Name)> _fields = [];

    public void Add(PSObject input, string? series) => _fields.Add(_fields.Count < MaxFields
        ? ((QdfField)input.BaseObject, series)
        : throw new QdfException(PlotErrors.InvalidPlotInput, $"A picture holds at most {MaxFields} fields."));

    public IEnumerable<Plot> Panels() => _fields.Select(entry => Slice(entry.Field, entry.Name));

    private Plot Slice(QdfField field, string? name)
    {
        QdfMolecule molecule = field.Molecule;
        SlicePlane plane = planeAtoms is null ? SlicePlane.Best(molecule) : SlicePlane.Through(molecule, planeAtoms);
        Vector3[] atoms = [.. molecule.Atoms.Select(atom => plane.Project(atom.Position))];
        (Vector3 low, Vector3 high) = (atoms.Aggregate(Vector3.Min), atoms.Aggregate(Vector3.Max));
        double step = Math.Max((high.X - low.X + (2 * Margin)) / Columns, (high.Y - low.Y + (2 * Margin)) / Rows);
        (double left, double top) = ((low.X + high.X - (step * (Columns - 1))) / 2, (low.Y + high.Y + (step * (Rows - 1))) / 2);

        QdfPoint[] points =
            [.. Enumerable.Range(0, Rows * Columns).Select(i => plane.At(left + (i % Columns * step), top - (i / Columns * step)))];
        double[] density = field.OnBox().Learn(cancellation).DensityAt(points, cancellation);
        var image = new double[Rows, Columns];
        Buffer.BlockCopy(density, 0, image, 0, density.Length * sizeof(double));

        Plot plot = Panel.Create(name ?? $"{molecule.Id} ({molecule.Formula})", "Along the slice (Å)", "Across the slice (Å)");
        Heatmap map = plot.Add.Heatmap(image);
        map.Colormap = new ScottPlot.Colormaps.Magma();
        map.Smooth = true;
        map.ManualRange = new ScottPlot.Range(0, density.Max());
        var area = new CoordinateRect(left - (step / 2), left + (step * (Columns - 0.5)), top - (step * (Rows - 0.5)), top + (step / 2));
        map.Rectangle = area;
        ColorBar bar = plot.Add.ColorBar(map);
        bar.Label = "Learned density (electrons / Bohr³)";
        bar.LabelStyle.FontSize = 17;
        Panel.Style(bar.Axis);

        MarkAtoms(plot, molecule, atoms);
        plot.HideGrid();
        plot.Axes.SetLimits(area);
        plot.Axes.Rules.Add(new ScottPlot.AxisRules.SquareZoomOut(plot.Axes.Bottom, plot.Axes.Left));
        plot.DataBackground.Color = map.Colormap.GetColor(0);
        return plot;
    }

    /// <summary>Atoms in the plane are white. Those above or below it are grey.</summary>
    private static void MarkAtoms(Plot plot, QdfMolecule molecule, Vector3[] atoms)
    {
        for (int i = 0; i < atoms.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double radii =
                    Elements.CovalentRadius(molecule.Atoms[i].AtomicNumber) + Elements.CovalentRadius(molecule.Atoms[j].AtomicNumber);
                if (Vector3.Distance(atoms[i], atoms[j]) < 1.25 * radii)
                {
                    plot.Add.Line(atoms[i].X, atoms[i].Y, atoms[j].X, atoms[j].Y).Color = Colors.White.WithAlpha(0.5);
                }
            }
        }

        foreach ((int i, Vector3 atom) in atoms.Index().OrderByDescending(entry => Math.Abs(entry.Item.Z)))
        {
            Marker disc = plot.Add.Marker(
                atom.X, atom.Y, MarkerShape.FilledCircle, 21, Math.Abs(atom.Z) < InPlane ? Colors.White : Color.FromHex("#A0A0A0"));
            disc.MarkerStyle.OutlineColor = Colors.Black;
            disc.MarkerStyle.OutlineWidth = 1;
            Text label = plot.Add.Text(molecule.Atoms[i].Element, atom.X, atom.Y);
            label.LabelAlignment = ScottPlot.Alignment.MiddleCenter;
            label.LabelFontSize = 14;
            label.LabelFontColor = Colors.Black;
        }
    }
}
