using Qdf.Chemistry;
using QdfPowerShell.Relaxation;

namespace QdfPowerShell.Jobs;

/// <summary>A molecule that was relaxed with one coordinate held.</summary>
public sealed record QdfScanPoint : QdfRelaxedMolecule
{
    internal QdfScanPoint(QdfRelaxedMolecule molecule, double coordinate, string unit)
        : base((QdfRelaxedMolecule)molecule.WithLabel(nameof(Coordinate), coordinate, unit)) =>
        (Coordinate, CoordinateUnit) = (coordinate, unit);

    /// <summary>Such as "dihedral 1-2-3-4".</summary>
    public string Scanned { get; internal init; } = "";

    /// <summary>It is a label too, which tells the points apart after another job.</summary>
    public double Coordinate { get; }

    /// <summary>"Angstrom" or "degrees".</summary>
    public string CoordinateUnit { get; }

    /// <summary>Above the scan's lowest point.</summary>
    public double RelativeEnergy { get; internal init; }

    /// <summary>Whether this is an extra point: the top of a barrier that lay hidden between two others.</summary>
    public bool IsSaddle { get; internal init; }

    private protected override IEnumerable<ResultColumn> OwnColumns =>
        [
            ResultColumn.Of(nameof(Coordinate), Coordinate, CoordinateUnit),
            ResultColumn.Of(nameof(RelativeEnergy), RelativeEnergy, Unit),
            ResultColumn.Of(nameof(IsSaddle), IsSaddle),
        ];
}
