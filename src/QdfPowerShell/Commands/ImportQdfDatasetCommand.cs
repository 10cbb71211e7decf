using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using QdfPowerShell.Completers;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsData.Import, "QdfDataset", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(QdfMolecule))]
public sealed class ImportQdfDatasetCommand : QdfCmdlet
{
    private DatasetImport _import = null!;
    private ReadOptions _options = null!;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    [Alias("Name")]
    [SupportsWildcards]
    [ArgumentCompleter(typeof(DatasetNameCompleter))]
    public string[] Path { get; set; } = [];

    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath", "LP")]
    public string[] LiteralPath { get; set; } = [];

    [Parameter(Mandatory = true, ParameterSetName = nameof(Smiles))]
    [AllowEmptyString]
    public string[] Smiles { get; set; } = [];

    [Parameter(ParameterSetName = nameof(Smiles))]
    [ValidateRange(1, 1000)]
    public int? Conformers { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? SmilesColumn { get; set; }

    [Parameter]
    public SwitchParameter Recurse { get; set; }

    [Parameter]
    [ValidateRange(1, int.MaxValue)]
    public int MinAtoms { get; set; } = 1;

    [Parameter]
    [ValidateRange(1, int.MaxValue)]
    public int MaxAtoms { get; set; } = int.MaxValue;

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? LabelPath { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? IdColumn { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[]? Property { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(UnitCompleter))]
    public string? Unit { get; set; }

    [Parameter]
    public LengthUnit LengthUnit { get; set; }

    [Parameter]
    public SwitchParameter AsMolecule { get; set; }

    [Parameter]
    public SwitchParameter LargestFragment { get; set; }

    protected override void Begin()
    {
        string? labelPath = LabelPath is null ? null : PathResolver.One(this, LabelPath);
        _options = new ReadOptions
        {
            LengthUnit = LengthUnit,
            Recurse = Recurse,
            LabelPath = labelPath,
            Conformers = Conformers,
            SmilesColumn = SmilesColumn,
            LargestFragment = LargestFragment,
            IdColumn = labelPath is null ? IdColumn : null,
            Properties = Property,
        };
        var import = new ImportOptions
        {
            MinAtoms = MinAtoms,
            MaxAtoms = MaxAtoms,
            Unit = Unit,
            Properties = Property,
            LabelPath = labelPath,
            IdColumn = IdColumn,
            AsMolecule = AsMolecule,
            LargestFragment = LargestFragment,
        };
        _import = new DatasetImport(import, this);
    }

    protected override void Process()
    {
        bool literal = ParameterSetName == nameof(LiteralPath);
        string[] paths = literal ? LiteralPath : Path;
        if (_options.IdColumn is not null && !paths.Any(FileNames.MayBeSmilesTable))
        {
            throw new QdfException(
                DataErrors.InvalidInput,
                "-IdColumn names a column of -LabelPath, which was not given."
            );
        }

        foreach (
            QdfMolecule molecule in ParameterSetName == nameof(Smiles)
                ? MoleculeFiles.FromSmiles(Smiles, _options, this, Cancellation)
                : MoleculeInput.Read(this, paths, _options, literal)
        )
        {
            if (_import.Apply(molecule) is { } imported)
            {
                WriteObject(imported);
            }
        }
    }

    protected override void Finish() => _import.Finish();
}
