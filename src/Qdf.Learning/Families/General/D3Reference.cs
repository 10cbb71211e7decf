using System.Globalization;

namespace Qdf.Learning.Families.General;

/// <summary>What D3 knows of one element, in Å and eV. The table comes from tools/labels/general/d3_table.py.</summary>
/// <param name="CountingRadius">Two atoms count as bonded up to the sum of these.</param>
/// <param name="Extent">C₈ / C₆ of two atoms is three times the product of these.</param>
/// <param name="Coordinations">Of its reference states.</param>
/// <param name="C6Factors">State by state. The C₆ of two states is the dot product of theirs.</param>
internal sealed record D3Reference(float CountingRadius, float Extent, float[] Coordinations, float[] C6Factors)
{
    public const int States = 5,
        Factors = 4;

    private static readonly Dictionary<int, D3Reference> Table = Read();

    /// <summary>D3 ends at plutonium, which stands in for all heavier elements.</summary>
    public static D3Reference Of(int atomicNumber) => Table[Math.Min(atomicNumber, Table.Count)];

    private static Dictionary<int, D3Reference> Read()
    {
        using var reader = new StreamReader(typeof(D3Reference).Assembly.GetManifestResourceStream("Dispersion.csv")!);
        return reader
            .ReadToEnd()
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => float.Parse(cell, CultureInfo.InvariantCulture)))
            .GroupBy(row => (int)row[0])
            .ToDictionary(element => element.Key, element => FromStates([.. element]));
    }

    // Missing states get a coordination number that no atom comes near.
    private static D3Reference FromStates(float[][] rows)
    {
        int missing = States - rows.Length;
        return new(
            CountingRadius: rows[0][1],
            Extent: rows[0][2],
            Coordinations: [.. rows.Select(row => row[3]), .. Enumerable.Repeat(1000f, missing)],
            C6Factors: [.. rows.SelectMany(row => row[4..]), .. new float[missing * Factors]]
        );
    }
}
