using System.Globalization;

namespace Qdf.Chemistry;

/// <summary>A nucleus, with coordinates in Å.</summary>
public readonly record struct QdfAtom(int AtomicNumber, double X, double Y, double Z)
{
    public string Element => Elements.Symbol(AtomicNumber);

    public QdfPoint Position => new(X, Y, Z);

    /// <summary>
    /// An XYZ line with every digit: this text is all that survives of an atom that a PowerShell job returns.
    /// </summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Element} {X} {Y} {Z}");

    internal QdfAtom At(QdfPoint position) => new(AtomicNumber, position.X, position.Y, position.Z);
}
