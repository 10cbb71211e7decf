using System.Collections;
using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Chemistry.Smiles;
using Qdf.Learning.Jobs;
using QdfPowerShell.Completers;
using QdfPowerShell.Jobs;
using QdfPowerShell.Predictions;
using Job = Qdf.Learning.Jobs.Job;

namespace QdfPowerShell.Commands;

/// <summary>A cmdlet that gives each input a job, and writes their results and errors in the input's order.</summary>
public abstract class JobCmdlet : SurfaceCmdlet
{
    private JobRunner _runner = null!;
    private long _started;

    [Parameter]
    [ArgumentCompleter(typeof(UnitCompleter))]
    public string? Unit { get; set; }

    private protected override string DefaultModel => ShippedModels.General;

    /// <summary>Null is the model's own.</summary>
    private protected virtual string? DefaultUnit => EnergyUnits.KcalPerMol;

    private protected JobReport Report { get; private set; } = null!;

    protected override void Begin()
    {
        var units = new TargetUnits(Unit ?? DefaultUnit, this);
        base.Begin();

        // A unit that is unknown has been taken for eV, and stays unknown only where results keep the model's.
        string? own = DefaultUnit is null
            ? Surface.Target.Unit
            : EnergyUnits.Find(Surface.Target.Unit) ?? EnergyUnits.ElectronVolt;
        (string? unit, double factor) = units.Convert(Surface.Target.Name, own);
        Report = new JobReport(ModelName, unit, factor / Surface.ElectronVolts, Domain, this)
        {
            Solvent = ResolvedModel.Solvent?.Configuration.Head,
        };
        _runner = new JobRunner(Surface);
    }

    protected override void Finish()
    {
        base.Finish();
        Report.Summarize();
        Explain($"Jobs asked the model about {_runner.Evaluations} structures.");
        EndProgress();
    }

    /// <summary>A text that names no file may be a SMILES.</summary>
    private protected override IEnumerable<QdfMolecule> Read(object input)
    {
        string?[] texts = [.. Items(input).Select(item => item as string)];
        bool IsSmiles(string? text) =>
            text is not null
            && SmilesParser.IsValid(text.Split(' ')[0])
            && !SessionState.InvokeProvider.Item.Exists(text, false, true);
        return !Array.Exists(texts, IsSmiles) ? base.Read(input)
            : Array.TrueForAll(texts, IsSmiles)
                ? MoleculeFiles.FromSmiles(texts!, new ReadOptions(), this, Cancellation)
            : Items(input).SelectMany(item => Read(item!));
    }

    /// <summary>In atm: the standard state is 1 atm for a gas, and 1 mol/L in a solvent.</summary>
    private protected double StandardPressure(double temperature) =>
        Solvent is null ? 1 : Physics.OneMolar(temperature);

    private protected static IEnumerable<object?> Items(object input)
    {
        static object? Unwrap(object? item) =>
            item is PSObject { BaseObject: not PSCustomObject } wrapper ? wrapper.BaseObject : item;
        return Unwrap(input) is IList list ? list.Cast<object?>().Select(Unwrap) : [Unwrap(input)];
    }

    /// <param name="describe">The objects to write for one finished job.</param>
    private protected void RunJobs<TInput, TResult>(
        IReadOnlyList<TInput> inputs,
        Func<Job, TInput, Task<TResult>> job,
        Func<TInput, TResult, IEnumerable<object>> describe
    )
    {
        (long before, long all) = (_started, _started += inputs.Count);
        void Show(double done) =>
            ShowProgress(
                $"{before + (long)done} of the {all} read so far, after {_runner.Evaluations:N0} structures",
                (before + done) / all
            );
        foreach ((TInput input, Task<TResult> outcome) in _runner.Run(inputs, job, Show))
        {
            if (outcome.Exception?.InnerException is QdfException problem)
            {
                Fail(problem);
            }
            else
            {
                WriteObject(describe(input, outcome.GetAwaiter().GetResult()), enumerateCollection: true);
            }
        }
    }
}
