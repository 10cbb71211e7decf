namespace QdfPowerShell.Plots;

internal static class PlotErrors
{
    /// <summary>The input holds nothing that the plot can show.</summary>
    public const string NothingToPlot = "NothingToPlot";

    /// <summary>An input object does not suit the kind of plot, or lacks what a parameter names.</summary>
    public const string InvalidPlotInput = "InvalidPlotInput";

    /// <summary>The path ends in neither .png nor .svg.</summary>
    public const string UnknownImageFormat = "UnknownImageFormat";
}
