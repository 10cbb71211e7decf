using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Families.General;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using QdfPowerShell.Completers;
using QdfPowerShell.Fields;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommon.New, "QdfField", DefaultParameterSetName = GridSet)]
[OutputType(typeof(QdfField))]
public sealed class NewQdfFieldCommand : QdfCmdlet
{
    private const string GridSet = "Grid";
    private const string ModelSet = "Model";

    private (FieldModel Model, Predictor Predictor, DomainWatch Domain)? _learned;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Alias("Path")]
    public object InputObject { get; set; } = null!;

    [Parameter(ParameterSetName = GridSet)]
    public double? Radius { get; set; }

    [Parameter(ParameterSetName = GridSet)]
    public double? Interval { get; set; }

    [Parameter(ParameterSetName = GridSet)]
    [ArgumentCompleter(typeof(SettingCompleter))]
    public string? BasisSet { get; set; }

    [Parameter(ParameterSetName = ModelSet)]
    [ValidateNotNull]
    [ArgumentCompleter(typeof(ModelNameCompleter))]
    public object? Model { get; set; }

    [Parameter(ParameterSetName = ModelSet)]
    public SwitchParameter Box { get; set; }

    [Parameter(ParameterSetName = ModelSet)]
    [ValidateRange(0.01, 2.0)]
    public double? Spacing { get; set; }

    [Parameter(ParameterSetName = ModelSet)]
    [ValidateRange(1.0, 20.0)]
    public double? Margin { get; set; }

    [Parameter(ParameterSetName = ModelSet)]
    [ValidateNotNull]
    [PointsTransformation]
    public QdfPoint[]? Point { get; set; }

    [Parameter(ParameterSetName = ModelSet)]
    [ArgumentCompleter(typeof(SettingCompleter))]
    public string Device { get; set; } = "auto";

    [Parameter(ParameterSetName = ModelSet)]
    public int? Threads { get; set; }

    private bool OnBox => Box || Spacing is not null || Margin is not null;

    protected override void Begin()
    {
        (string Name, object? Value)[] settings =
        [
            (nameof(Radius), Radius),
            (nameof(Interval), Interval),
            (nameof(BasisSet), BasisSet),
            (nameof(Device), Device),
            (nameof(Threads), Threads),
        ];
        foreach ((string name, object? value) in settings.Where(setting => setting.Value is not null))
        {
            SettingCatalog.Value(name, value);
        }

        if (Point is not null && OnBox)
        {
            throw new QdfException(
                SettingErrors.ConflictingSettings,
                "Give either -Point, or -Box, -Spacing and -Margin."
            );
        }

        if (ParameterSetName == ModelSet)
        {
            QdfModel model = ModelInput
                .Resolve(this, Model, Point is null ? ShippedModels.Qm9 : ShippedModels.Density)
                .ForDensity();
            model.RequireField();
            Gpus.Here.WarnOfFallback(Device, this);
            _learned = (
                new FieldModel(model, Device, Threads),
                new Predictor(model, Device, Threads),
                new DomainWatch(model, this)
            );
        }
    }

    protected override void Process()
    {
        foreach (QdfMolecule molecule in MoleculeInput.Read(this, InputObject))
        {
            try
            {
                WriteObject(FieldOf(molecule));
            }
            catch (QdfException problem)
            {
                Fail(problem);
            }
        }
    }

    protected override void Finish() => _learned?.Domain.Summarize();

    protected override void Release() => _learned?.Predictor.Dispose();

    // PowerShell hides an error in a property, so whatever could fail on an array's first use is checked here.
    private QdfField FieldOf(QdfMolecule molecule)
    {
        if (_learned is not var (model, predictor, domain))
        {
            return new QdfField(molecule, Radius, Interval, BasisSet);
        }

        if (predictor.Check(molecule) is { } problem)
        {
            throw ShippedModels.Advise(problem, molecule, density: true);
        }

        domain.Check(molecule);
        QdfBox? box = OnBox
            ? QdfBox.Around(molecule, Spacing ?? QdfBox.DefaultSpacing, Margin ?? QdfBox.DefaultMargin)
            : null;
        return new QdfField(
            molecule,
            model,
            model.IsTrainedOnDensities ? predictor.Density(molecule) : null,
            box,
            Point
        );
    }
}
