using System.Management.Automation;
using System.Numerics;
using Qdf.Chemistry;
using QdfPowerShell.Fields;
using ScottPlot;
using ScottPlot.Plottables;

namespace QdfPowerShell.Plots;

/// <summary>A slice through a field with the atoms marked, one panel a field.</summary>
internal sealed class DensityPlot(
    int[]? planeAtoms,
    FieldQuantity quantity,
    IReporter reporter,
    CancellationToken cancellation
) : IPlotContent
{
    private const int MaxFields = 12;
    private const int Columns = 320;
    private const int Rows = 270;
    private const double Margin = 1.4;
    private const double InPlane = 0.4;

    // About the width of an atom's disc.
    private const int DiscColumns = 18;

    private readonly List<(QdfField Field, string? Name)> _fields = [];

    public void Add(PSObject input, string? series) =>
        _fields.Add(
            _fields.Count < MaxFields
                ? ((QdfField)input.BaseObject, series)
                : throw new QdfException(PlotErrors.InvalidPlotInput, $"A picture holds at most {MaxFields} fields.")
        );

    public IEnumerable<Plot> Panels() => _fields.Select(entry => Slice(entry.Field, entry.Name));

    private Plot Slice(QdfField field, string? name)
    {
        QdfMolecule molecule = field.Molecule;
        SlicePlane plane = planeAtoms is null ? SlicePlane.Best(molecule) : SlicePlane.Through(molecule, planeAtoms);
        Vector3[] atoms = [.. molecule.Atoms.Select(atom => plane.Project(atom.Position))];
        (Vector3 low, Vector3 high) = (atoms.Aggregate(Vector3.Min), atoms.Aggregate(Vector3.Max));
        double step = Math.Max((high.X - low.X + (2 * Margin)) / Columns, (high.Y - low.Y + (2 * Margin)) / Rows);
        (double left, double top) = (
            (low.X + high.X - (step * (Columns - 1))) / 2,
            (low.Y + high.Y + (step * (Rows - 1))) / 2
        );

        QdfPoint[] points =
        [
            .. Enumerable
                .Range(0, Rows * Columns)
                .Select(i => plane.At(left + (i % Columns * step), top - (i / Columns * step))),
        ];
        bool fromFile = field.Model is null && molecule.Density is not null;
        double[] values = fromFile
            ? CubeDensity.At(molecule, quantity, points, reporter, cancellation)
            : field.At(quantity, points, cancellation);

        Plot plot = Panel.Create(
            name ?? $"{molecule.Id} ({molecule.Formula})",
            "Along the slice (Å)",
            "Across the slice (Å)"
        );
        var area = new CoordinateRect(
            left - (step / 2),
            left + (step * (Columns - 0.5)),
            top - (step * (Rows - 0.5)),
            top + (step / 2)
        );
        var scale = ColourScale.For(quantity);
        scale.Draw(plot, values, Columns, area);
        if (!fromFile && quantity != FieldQuantity.Potential && field.Caveat is [var initial, .. var rest])
        {
            Annotation note = plot.Add.Annotation(
                $"{char.ToUpperInvariant(initial)}{rest}",
                ScottPlot.Alignment.LowerLeft
            );
            (note.LabelFontSize, note.LabelBackgroundColor, note.LabelShadowColor) = (
                13,
                Colors.White,
                Colors.Transparent
            );
        }

        MarkAtoms(plot, molecule, atoms, DiscColumns * step, scale.IsDark ? Colors.White : Colors.Black);
        plot.HideGrid();
        plot.Axes.SetLimits(area);
        plot.Axes.Rules.Add(new ScottPlot.AxisRules.SquareZoomOut(plot.Axes.Bottom, plot.Axes.Left));
        return plot;
    }

    /// <summary>Atoms in the plane are white. Those above or below it are grey, and give way to nearer ones.</summary>
    private static void MarkAtoms(Plot plot, QdfMolecule molecule, Vector3[] atoms, double discWidth, Color bonds)
    {
        for (int i = 0; i < atoms.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double radii =
                    Elements.CovalentRadius(molecule.Atoms[i].AtomicNumber)
                    + Elements.CovalentRadius(molecule.Atoms[j].AtomicNumber);
                if (Vector3.Distance(atoms[i], atoms[j]) < 1.25 * radii)
                {
                    plot.Add.Line(atoms[i].X, atoms[i].Y, atoms[j].X, atoms[j].Y).Color = bonds.WithAlpha(0.5);
                }
            }
        }

        List<Vector3> marked = [];
        foreach ((int i, Vector3 atom) in atoms.Index().OrderBy(entry => Math.Abs(entry.Item.Z)))
        {
            if (marked.Exists(other => double.Hypot(other.X - atom.X, other.Y - atom.Y) < discWidth))
            {
                continue;
            }

            marked.Add(atom);
            Marker disc = plot.Add.Marker(
                atom.X,
                atom.Y,
                MarkerShape.FilledCircle,
                21,
                Math.Abs(atom.Z) < InPlane ? Colors.White : Color.FromHex("#A0A0A0")
            );
            disc.MarkerStyle.OutlineColor = Colors.Black;
            disc.MarkerStyle.OutlineWidth = 1;
            Text label = plot.Add.Text(molecule.Atoms[i].Element, atom.X, atom.Y);
            label.LabelAlignment = ScottPlot.Alignment.MiddleCenter;
            label.LabelFontSize = 14;
            label.LabelFontColor = Colors.Black;
        }
    }
}
