using System.Globalization;
using System.Runtime.InteropServices;

namespace Qdf.Chemistry;

/// <summary>A nucleus, with coordinates in Å.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)] // 28 bytes and not 32, as a training set has 10⁸ of them.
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
