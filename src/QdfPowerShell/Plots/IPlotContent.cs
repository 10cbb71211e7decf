using System.Management.Automation;
using ScottPlot;

namespace QdfPowerShell.Plots;

/// <summary>Collects pipeline objects for one kind of plot.</summary>
internal interface IPlotContent
{
    /// <param name="input">An object that suits the kind.</param>
    /// <param name="series">The name that the user gave its series, if any.</param>
    void Add(PSObject input, string? series);

    /// <summary>At least one panel, or an error that says why there is none.</summary>
    IEnumerable<Plot> Panels();
}
