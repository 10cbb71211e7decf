namespace Qdf.Chemistry;

/// <summary>A nucleus, with coordinates in Å.</summary>
public readonly record struct QdfAtom(int AtomicNumber, double X, double Y, double Z)
{
    public string Element => Elements.Symbol(AtomicNumber);

    public QdfPoint Position => new(X, Y, Z);

    public override string ToString() => $"{Element} {Position}";
}
