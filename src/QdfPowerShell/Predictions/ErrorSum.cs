namespace QdfPowerShell.Predictions;

/// <summary>Error statistics of any number of predictions in constant memory.</summary>
internal sealed class ErrorSum
{
    private double _signed;
    private double _absolute;
    private double _squared;

    public long Count { get; private set; }

    public double Max { get; private set; }

    public double Mean => _signed / Count;

    public double Mae => _absolute / Count;

    public double Rmse => Math.Sqrt(_squared / Count);

    public void Add(double error)
    {
        Count++;
        _signed += error;
        _absolute += Math.Abs(error);
        _squared += error * error;
        Max = Math.Max(Max, Math.Abs(error));
    }
}
