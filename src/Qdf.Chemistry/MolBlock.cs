using System.Collections.Immutable;
using System.Text;
using static System.Globalization.CultureInfo;

namespace Qdf.Chemistry;

/// <summary>The text of a MOL record, from its title to "M  END".</summary>
internal static class MolBlock
{
    /// <summary>
    /// V2000, which every program reads, unless its three digits and four decimals would lose something.
    /// </summary>
    public static string Write(string title, ImmutableArray<QdfAtom> atoms, BondTable table)
    {
        static bool Fits(double value) => Math.Abs(value) < 1000 && Math.Round(value, 4) == value;
        var text = new StringBuilder($"{title}\n  QdfPwsh           3D\n\n");
        if (
            Math.Max(atoms.Length, table.Bonds.Length) < 1000
            && atoms.All(atom => Fits(atom.X) && Fits(atom.Y) && Fits(atom.Z))
        )
        {
            WriteV2000(text, atoms, table);
        }
        else
        {
            WriteV3000(text, atoms, table);
        }

        return text.Append("M  END\n").ToString();
    }

    // The format's codes are 2 for a doublet and 3 for a triplet.
    private static int Radical(int unpaired) => unpaired == 0 ? 0 : Math.Min(unpaired + 1, 3);

    private static void WriteV2000(StringBuilder text, ImmutableArray<QdfAtom> atoms, BondTable table)
    {
        text.Append(InvariantCulture, $"{atoms.Length, 3}{table.Bonds.Length, 3}  0  0  0  0  0  0  0  0999 V2000\n");
        foreach (QdfAtom atom in atoms)
        {
            text.Append(
                InvariantCulture,
                $"{atom.X, 10:F4}{atom.Y, 10:F4}{atom.Z, 10:F4} {atom.Element, -3} 0  0  0  0  0  0\n"
            );
        }

        foreach ((int first, int second, int order) in table.Bonds)
        {
            text.Append(InvariantCulture, $"{first + 1, 3}{second + 1, 3}{order, 3}  0\n");
        }

        foreach (
            (string kind, IEnumerable<int> values) in new[]
            {
                ("CHG", table.Charges),
                ("RAD", table.Unpaired.Select(Radical)),
            }
        )
        {
            foreach ((int atom, int value) in values.Index().Where(entry => entry.Item != 0))
            {
                text.Append(InvariantCulture, $"M  {kind}  1{atom + 1, 4}{value, 4}\n");
            }
        }
    }

    private static void WriteV3000(StringBuilder text, ImmutableArray<QdfAtom> atoms, BondTable table)
    {
        text.Append("  0  0  0     0  0            999 V3000\nM  V30 BEGIN CTAB\n");
        text.Append(InvariantCulture, $"M  V30 COUNTS {atoms.Length} {table.Bonds.Length} 0 0 0\nM  V30 BEGIN ATOM\n");
        foreach ((int i, QdfAtom atom) in atoms.Index())
        {
            text.Append(InvariantCulture, $"M  V30 {i + 1} {atom} 0");
            text.Append(table.Charges[i] == 0 ? "" : string.Create(InvariantCulture, $" CHG={table.Charges[i]}"));
            text.Append(table.Unpaired[i] == 0 ? "\n" : $" RAD={Radical(table.Unpaired[i])}\n");
        }

        text.Append("M  V30 END ATOM\nM  V30 BEGIN BOND\n");
        foreach ((int i, (int first, int second, int order)) in table.Bonds.Index())
        {
            text.Append(InvariantCulture, $"M  V30 {i + 1} {order} {first + 1} {second + 1}\n");
        }

        text.Append("M  V30 END BOND\nM  V30 END CTAB\n");
    }
}
