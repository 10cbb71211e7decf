namespace Qdf.Chemistry;

/// <summary>
/// The edges of a cell in Å, and along which of them it repeats. An edge that does not repeat may be zero.
/// </summary>
public sealed record QdfCell(QdfPoint A, QdfPoint B, QdfPoint C, bool PeriodicA, bool PeriodicB, bool PeriodicC)
{
    /// <summary>In Å³.</summary>
    public double Volume => Math.Abs(A.Dot(B.Cross(C)));

    internal QdfPoint[] Edges => [A, B, C];

    internal bool[] Periodic => [PeriodicA, PeriodicB, PeriodicC];

    /// <summary>The nine components, A's first.</summary>
    internal double[] Components => [A.X, A.Y, A.Z, B.X, B.Y, B.Z, C.X, C.Y, C.Z];

    internal QdfCell Map(Func<QdfPoint, QdfPoint> change) => this with { A = change(A), B = change(B), C = change(C) };

    internal static QdfCell From(IReadOnlyList<double> components, IReadOnlyList<bool> periodic)
    {
        QdfPoint[] edges = [.. QdfPoint.FromComponents(components)];
        return new QdfCell(edges[0], edges[1], edges[2], periodic[0], periodic[1], periodic[2]);
    }

    /// <summary>With every digit: this text is all that survives of a cell that a PowerShell job returns.</summary>
    public override string ToString() =>
        $"{A} {B} {C} {string.Join(' ', Periodic.Select(repeats => repeats ? 'T' : 'F'))}";
}
