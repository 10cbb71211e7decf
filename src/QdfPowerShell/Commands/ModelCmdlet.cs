using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Families.General;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using QdfPowerShell.Completers;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Commands;

/// <summary>
/// A cmdlet that streams molecules through a model in batches, and keeps results and errors in the order of the input.
/// </summary>
public abstract class ModelCmdlet : QdfCmdlet
{
    private const int BatchMolecules = 384;
    private const int BatchAtoms = 10_000;

    private List<QdfMolecule> _waiting = [];
    private int _waitingAtoms;
    private (Func<MoleculePrediction[]> Join, Action<MoleculePrediction[]> Write)? _running;
    private bool _writing;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Alias("Path")]
    public virtual object InputObject { get; set; } = null!;

    [Parameter(Position = 1)]
    [ValidateNotNull]
    [ArgumentCompleter(typeof(ModelNameCompleter))]
    public object? Model { get; set; }

    [Parameter]
    [CommaList]
    [ArgumentCompleter(typeof(SettingCompleter))]
    public string Device { get; set; } = "auto";

    [Parameter]
    public int? Threads { get; set; }

    private protected abstract string DefaultModel { get; }

    private protected virtual string? SolventName => null;

    private protected QdfModel ResolvedModel { get; private set; } = null!;

    /// <summary>What results call the model.</summary>
    private protected string ModelName => ModelInput.NameOf(Model ?? DefaultModel, ResolvedModel);

    private protected Predictor Predictor { get; private set; } = null!;

    private protected DomainWatch Domain { get; private set; } = null!;

    /// <summary>Writes the waiting results first, since the error may end the pipeline.</summary>
    public override void Fail(QdfException problem)
    {
        if (!_writing)
        {
            Flush();
        }

        base.Fail(problem);
    }

    protected override void Begin()
    {
        string[] devices = Device.Split(',', StringSplitOptions.TrimEntries);
        Array.ForEach(devices, name => SettingCatalog.Value(nameof(Device), name));
        SettingCatalog.Value(nameof(Threads), Threads);
        ResolvedModel = ModelInput.Resolve(this, Model, DefaultModel).In(SolventName);
        Domain = new DomainWatch(ResolvedModel, this);
        Array.ForEach(devices, name => Gpus.Here.WarnOfFallback(name, this));
        Predictor = new Predictor(ResolvedModel, Device, Threads);
    }

    protected override void Process()
    {
        try
        {
            foreach (QdfMolecule molecule in Read(InputObject))
            {
                Accept(molecule);
            }
        }
        catch (QdfException)
        {
            Flush();
            throw;
        }
    }

    protected override void Finish()
    {
        Flush();
        Domain.Summarize();
    }

    protected override void Release()
    {
        try
        {
            // Other threads may still be reading the weights.
            _running?.Join();
        }
        catch (Exception problem) when (problem is OperationCanceledException or QdfException)
        {
            // The pipeline has ended, and nobody wants these results.
        }

        _running = null;
        Predictor?.Dispose();
    }

    private protected virtual IEnumerable<QdfMolecule> Read(object input) => MoleculeInput.Read(this, input);

    /// <summary>Works on the input that waits.</summary>
    private protected virtual void Submit()
    {
        if (_waiting.Count > 0)
        {
            List<QdfMolecule> batch = _waiting;
            (_waiting, _waitingAtoms) = ([], 0);
            Write(Predictor, batch);
        }
    }

    /// <summary>For a cmdlet whose input is molecules.</summary>
    private protected virtual void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch) { }

    /// <summary>Other threads predict this batch while this one writes the last batch and reads the next.</summary>
    private protected void Predict(
        IReadOnlyList<QdfMolecule> batch,
        Output[] extras,
        Action<QdfMolecule, MoleculePrediction> write
    ) =>
        Advance(() =>
            (Predictor.Start(batch, extras, Cancellation), found =>
                batch.Zip(found).ToList().ForEach(pair => write(pair.First, pair.Second))
            )
        );

    private void Advance(Func<(Func<MoleculePrediction[]>, Action<MoleculePrediction[]>)?> start)
    {
        (var last, _running) = (_running, null);
        MoleculePrediction[]? found = last?.Join();
        (_running, _writing) = (start(), true);
        try
        {
            last?.Write(found!);
        }
        finally
        {
            _writing = false;
        }
    }

    private void Accept(QdfMolecule molecule)
    {
        if (Predictor.Check(molecule) is { } problem)
        {
            Fail(ShippedModels.Advise(problem, molecule));
            return;
        }

        _waiting.Add(molecule);
        _waitingAtoms += molecule.AtomCount;
        if (_waiting.Count >= BatchMolecules || _waitingAtoms >= BatchAtoms)
        {
            Submit();
        }
    }

    private void Flush()
    {
        Submit();
        Advance(() => null);
    }
}
