using System.Diagnostics;
using System.Management.Automation;
using Qdf.Learning.Prediction;
using QdfPowerShell.Completers;

namespace QdfPowerShell.Commands;

/// <summary>A cmdlet that moves atoms on a model's energy surface. What changes that surface belongs here.</summary>
public abstract class SurfaceCmdlet : ModelCmdlet
{
    private static readonly TimeSpan BetweenUpdates = TimeSpan.FromSeconds(0.2);

    private long? _shown;

    [Parameter]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(SolventCompleter))]
    public string? Solvent { get; set; }

    private protected override string? SolventName => Solvent;

    private protected EnergySurface Surface { get; private set; } = null!;

    /// <summary>The title of its progress bar.</summary>
    private protected abstract string Activity { get; }

    protected override void Begin()
    {
        base.Begin();
        Surface = new EnergySurface(ResolvedModel, Predictor, this, Cancellation);
    }

    private protected void ShowProgress(string status, double fraction)
    {
        if (_shown is not { } last || Stopwatch.GetElapsedTime(last) > BetweenUpdates)
        {
            _shown = Stopwatch.GetTimestamp();
            Progress(Activity, status, Math.Min(fraction, 0.99));
        }
    }

    private protected void EndProgress() => Progress(Activity, "Done", 1);
}
