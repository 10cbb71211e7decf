using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using QdfPowerShell.Completers;
using QdfPowerShell.Fields;
using QdfPowerShell.Jobs;
using QdfPowerShell.Plots;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsData.Export, "QdfPlot", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportQdfPlotCommand : QdfCmdlet
{
    private string _path = "";
    private bool _svg;
    private IPlotContent? _content;

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    public PSObject InputObject { get; set; } = null!;

    [Parameter(Mandatory = true, Position = 0)]
    public string Path { get; set; } = "";

    [Parameter]
    public PlotKind? Kind { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Series { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(UnitCompleter))]
    public string? Unit { get; set; }

    [Parameter]
    [ValidateCount(3, 3)]
    public int[]? Plane { get; set; }

    [Parameter]
    public FieldQuantity? Quantity { get; set; }

    [Parameter]
    public string? Title { get; set; }

    [Parameter]
    [ValidateRange(200, 8000)]
    public int? Width { get; set; }

    [Parameter]
    [ValidateRange(200, 8000)]
    public int? Height { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    protected override void Begin()
    {
        _path = PathResolver.Output(this, Path, Force);
        _svg = System.IO.Path.GetExtension(_path).ToLowerInvariant() switch
        {
            ".svg" => true,
            ".png" => false,
            _ => throw new QdfException(
                PlotErrors.UnknownImageFormat,
                "The file name must end in .png or .svg.",
                new SourceLocation(_path)
            ),
        };
    }

    protected override void Process()
    {
        foreach (PSObject input in InputItems.Of(InputObject))
        {
            PlotKind[] kinds = KindsFor(input);
            Kind ??= kinds[0];
            if (!kinds.Contains(Kind.Value))
            {
                throw new QdfException(
                    PlotErrors.InvalidPlotInput,
                    $"This is a {Kind} plot, and a {input.BaseObject.GetType().Name} can only give "
                        + $"{string.Join(" or ", kinds)}."
                );
            }

            (_content ??= NewContent()).Add(input, SeriesOf(input));
        }
    }

    protected override void Finish()
    {
        IPlotContent content = _content
            ?? throw new QdfException(PlotErrors.NothingToPlot, "There was no input to plot.");
        if (ShouldProcess(_path, $"Write a {Kind} plot"))
        {
            byte[] image = Figure.Render(content, _svg, Width, Height, Title);
            AtomicFile.Write(_path, stream => stream.Write(image));
            if (PassThru)
            {
                WriteObject(new FileInfo(_path));
            }
        }
    }

    /// <summary>The first is the default.</summary>
    private static PlotKind[] KindsFor(PSObject input) =>
        input.BaseObject switch
        {
            QdfModel => [PlotKind.LearningCurve],
            QdfField => [PlotKind.Density],
            QdfScanPoint => [PlotKind.Scan],
            QdfVibration => [PlotKind.Spectrum],
            QdfConformer => [PlotKind.Conformers],
            QdfFrame => [PlotKind.Trajectory],
            _ when PredictionRow.Fits(input) => [PlotKind.Parity, PlotKind.ErrorBySize],
            _ when ErrorBySizePlot.IsMeasurement(input) => [PlotKind.ErrorBySize],
            _ when HistoryPlot.Fits(input) => [PlotKind.History],
            _ => throw new QdfException(
                PlotErrors.InvalidPlotInput,
                $"A {input.BaseObject.GetType().Name} cannot be plotted. "
                    + "Give models (from Import-QdfModel, if they are files), predictions, measurements, fields, "
                    + "rows with an Epoch, or the results of a scan, vibrations, a conformer search or dynamics."
            ),
        };

    private IPlotContent NewContent()
    {
        string[] idle = Kind switch
        {
            PlotKind.Density => [nameof(Unit)],
            PlotKind.History or PlotKind.Spectrum => [nameof(Unit), nameof(Plane), nameof(Quantity)],
            _ => [nameof(Plane), nameof(Quantity)],
        };
        foreach (string name in idle.Where(MyInvocation.BoundParameters.ContainsKey))
        {
            Warn($"-{name} has no effect on a {Kind} plot.");
        }

        return Kind switch
        {
            PlotKind.LearningCurve => new LearningCurves(Unit, this),
            PlotKind.Parity => new ParityPlot(Unit, this),
            PlotKind.ErrorBySize => new ErrorBySizePlot(Unit, this),
            PlotKind.History => new HistoryPlot(Series, this),
            PlotKind.Scan => new ScanPlot(Unit, this),
            PlotKind.Spectrum => new SpectrumPlot(this),
            PlotKind.Conformers => new ConformerPlot(Unit, this),
            PlotKind.Trajectory => new TrajectoryPlot(Unit, this),
            _ => new DensityPlot(Plane, Quantity ?? FieldQuantity.Density, this, Cancellation),
        };
    }

    private string? SeriesOf(PSObject input) =>
        Series is null ? null
        : input.Properties[Series] is null
            ? throw new QdfException(
                PlotErrors.InvalidPlotInput,
                $"The input has no property '{Series}' to name its series by."
            )
        : PredictionRow.Text(input, Series) ?? "(empty)";
}
