using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using QdfPowerShell.Completers;
using QdfPowerShell.Training;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommon.Split, "QdfDataset", DefaultParameterSetName = nameof(TestSize))]
[OutputType(typeof(QdfMolecule))]
public sealed class SplitQdfDatasetCommand : QdfCmdlet
{
    private static readonly SplitSizes Defaults = new();

    private readonly List<QdfMolecule> _molecules = [];
    private SplitRules _rules = null!;

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    [Alias("Molecule")]
    public PSObject[] InputObject { get; set; } = [];

    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int Seed { get; set; }

    [Parameter]
    [ValidateRange(0d, double.MaxValue)]
    public double ValidationSize { get; set; } = Defaults.Validation;

    [Parameter(ParameterSetName = nameof(TestSize))]
    [ValidateRange(0d, double.MaxValue)]
    public double TestSize { get; set; } = Defaults.Test;

    [Parameter(Mandatory = true, ParameterSetName = nameof(TrainSize))]
    [ValidateRange(0d, double.MaxValue)]
    public double? TrainSize { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(MaxTrainAtoms))]
    [ValidateRange(1, int.MaxValue)]
    public int? MaxTrainAtoms { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(SettingCompleter))]
    public object? GroupBy { get; set; }

    protected override void Begin() => _rules = new SplitRules(GroupByParameter.Key(GroupBy));

    protected override void Process() => _molecules.AddRange(MoleculeInput.Read(this, InputObject));

    protected override void Finish()
    {
        var sizes = new SplitSizes
        {
            Train = TrainSize,
            Validation = ValidationSize,
            Test = TestSize,
        };
        IReadOnlyList<QdfMolecule> split = MaxTrainAtoms is { } limit
            ? DatasetSplitter.ByAtomCount(_molecules, limit, Seed, ValidationSize, _rules)
            : DatasetSplitter.BySeed(_molecules, Seed, sizes, _rules);
        if (MaxTrainAtoms is not null && split.Count > 0 && split.All(molecule => molecule.Split != DataSplit.Test))
        {
            Warn($"No molecule has more than {MaxTrainAtoms} atoms, so the test set is empty.");
        }

        WriteObject(split, enumerateCollection: true);
    }
}
