using Qdf.Chemistry.Smiles;

namespace Qdf.Chemistry.Formats;

/// <summary>Tells a format from the first lines, since files are not always named for what they hold.</summary>
internal static class FormatDetector
{
    public static MoleculeFormat? Detect(ReadOnlySpan<char> start, MoleculeFormat? named)
    {
        ReadOnlySpan<char> first = [],
            second = [];
        int seen = 0;
        bool adjacent = false;
        foreach (ReadOnlySpan<char> raw in start.TrimStart().EnumerateLines())
        {
            ReadOnlySpan<char> line = raw.Trim();
            if (SdfReader.IsVersionedCountsLine(line))
            {
                return MoleculeFormat.Sdf;
            }

            first = seen == 0 ? line : first;
            if (seen > 0 && second.IsEmpty)
            {
                second = line;
                adjacent = seen == 1;
            }

            if (++seen == 8)
            {
                break;
            }
        }

        // The authors' ids may be numbers too, but their atoms start on the very next line.
        bool atomsFollow = adjacent && AtomLine.LooksLikeOne(second);
        return named switch
        {
            MoleculeFormat.Xyz or MoleculeFormat.Sdf or MoleculeFormat.Smiles when !atomsFollow => named,
            _ when NumberText.IsDigits(first) && (!atomsFollow || named == MoleculeFormat.Xyz) => MoleculeFormat.Xyz,
            null or MoleculeFormat.AuthorsText when atomsFollow => MoleculeFormat.AuthorsText,
            _ => null,
        };
    }

    /// <summary>Whether each of the first lines starts with a SMILES.</summary>
    public static bool IsSmilesList(ReadOnlySpan<char> start)
    {
        int seen = 0;
        foreach (ReadOnlySpan<char> line in start.EnumerateLines())
        {
            if (
                !line.IsWhiteSpace()
                && seen++ < 8
                && (AtomLine.LooksLikeOne(line) || !SmilesParser.IsValid(new Words(line).Next().ToString()))
            )
            {
                return false;
            }
        }

        return seen > 0;
    }

    public static MoleculeFormat Require(MoleculeFormat? format, ReadOnlySpan<char> start, string path)
    {
        const string Supported =
            "The formats are XYZ, SDF, MOL, MOL2, PDB, SMILES, tables with a SMILES column, ASE's .db, .npz, cubes, "
            + "the QDF authors' text, and Gaussian, ORCA and Turbomole files. Convert others with 'obabel <file> -O out.xyz', or with "
            + "'ase convert <file> out.extxyz' to keep cells and forces.";
        if (start[..Math.Min(start.Length, 64)].Contains('\0'))
        {
            throw new QdfException(
                DataErrors.UnknownFormat,
                $"This is not a molecule file, nor text. {Supported}",
                new SourceLocation(path)
            );
        }

        return format
            ?? (
                start.IsWhiteSpace()
                    ? MoleculeFormat.Xyz
                    : throw new QdfException(
                        DataErrors.UnknownFormat,
                        $"This is not a molecule file. {Supported}",
                        new SourceLocation(path, 1)
                    )
            );
    }
}
