namespace QdfPowerShell.Plots;

public enum PlotKind
{
    LearningCurve,
    Parity,
    ErrorBySize,
    Density,
    History,
    Scan,
    Spectrum,
    Conformers,
    Trajectory,
}
