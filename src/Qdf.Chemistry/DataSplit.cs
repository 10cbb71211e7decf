namespace Qdf.Chemistry;

public enum DataSplit
{
    Train,
    Validation,
    Test,
}
