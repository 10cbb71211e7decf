namespace QdfPowerShell.Predictions;

/// <summary>Error statistics of any number of predictions in constant memory.</summary>
internal sealed class ErrorSum
{
    private double _signed;
    private double _absolute;
    private double _squared;
    private long _intervals;
    private long _covered;
    private double _forceAbsolute;
    private double _forceSquared;
    private long _forceAtoms;

    public long Count { get; private set; }

    public double Max { get; private set; }

    public double Mean => _signed / Count;

    public double Mae => _absolute / Count;

    public double Rmse => Math.Sqrt(_squared / Count);

    /// <summary>Of the errors that came with an interval, the share inside it.</summary>
    public double? Coverage => _intervals == 0 ? null : (double)_covered / _intervals;

    public double? ForceMae => _forceAtoms == 0 ? null : _forceAbsolute / _forceAtoms;

    public double? ForceRmse => _forceAtoms == 0 ? null : Math.Sqrt(_forceSquared / _forceAtoms);

    /// <summary>One molecule's errors. Every atom counts the same, whatever the size of its molecule.</summary>
    public void AddForces(double mae, double rmse, int atoms)
    {
        _forceAbsolute += atoms * mae;
        _forceSquared += atoms * rmse * rmse;
        _forceAtoms += atoms;
    }

    public void Add(double error, double? uncertainty = null)
    {
        _intervals += uncertainty is null ? 0 : 1;
        _covered += Math.Abs(error) <= uncertainty ? 1 : 0;
        Count++;
        _signed += error;
        _absolute += Math.Abs(error);
        _squared += error * error;
        Max = Math.Max(Max, Math.Abs(error));
    }
}
