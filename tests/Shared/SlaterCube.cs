using System.Globalization;
using System.Text;

namespace Qdf.Testing;

/// <summary>Made-up densities of water from Slater functions, whose integrals are known, as cube files.</summary>
internal sealed record SlaterCube(double Bond = 0.96)
{
    private const double Bohr = 0.529177210903;

    public (int Z, double[] At)[] Atoms => [(8, [0.01, 0.02, 0]), (1, [Bond, 0.02, 0]), (1, [-0.24, 0.93, 0.1])];

    public double[][] Steps { get; init; } =
    [
        [0.2, 0, 0],
        [0, 0.2, 0],
        [0, 0, 0.2],
    ];

    public int Count { get; init; } = 29;

    public bool HasCore { get; init; } = true;

    public bool InAngstrom { get; init; }

    public double Factor { get; init; } = 1;

    public string Comment { get; init; } = "Made up";

    /// <summary>In electrons per Bohr³. Each hydrogen has given oxygen a tenth of an electron.</summary>
    public double At(double x, double y, double z) =>
        Atoms.Sum(atom =>
        {
            double r = double.Hypot(double.Hypot(x - atom.At[0], y - atom.At[1]), z - atom.At[2]) / Bohr;
            double First(double zeta) => Math.Pow(zeta, 3) / Math.PI * Math.Exp(-2 * zeta * r);
            return atom.Z == 1
                ? 0.9 * First(1.2)
                : (HasCore ? 2 * First(7.66) : 0) + (6.2 * First(2.2) * 2.2 * 2.2 * r * r / 3);
        });

    public override string ToString()
    {
        double unit = InAngstrom ? 1 : Bohr;
        double[] origin =
        [
            .. Enumerable.Range(0, 3).Select(k => 0.05 - ((Count - 1) / 2 * Steps.Sum(step => step[k]))),
        ];
        var text = new StringBuilder($"{Comment}\nSecond comment\n");
        void Line(string start, double[] lengths) =>
            text.Append(start)
                .AppendJoin("", lengths.Select(length => FormattableString.Invariant($"{length / unit, 12:F6}")))
                .Append('\n');

        Line("    3", origin);
        Array.ForEach(Steps, step => Line($"{(InAngstrom ? -Count : Count), 5}", step));
        Array.ForEach(Atoms, atom => Line($"{atom.Z, 5}    0.000000", atom.At));
        for (int n = 0; n < Count * Count * Count; n++)
        {
            double Axis(int k) =>
                origin[k]
                + (n / Count / Count * Steps[0][k])
                + (n / Count % Count * Steps[1][k])
                + (n % Count * Steps[2][k]);
            text.Append(
                (Factor * At(Axis(0), Axis(1), Axis(2)))
                    .ToString(" 0.00000E+00;-0.00000E+00", CultureInfo.InvariantCulture)
                    .PadLeft(13)
            );
            text.Append(n % Count % 6 == 5 || n % Count == Count - 1 ? "\n" : "");
        }

        return text.ToString();
    }
}
