using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Datasets;
using Qdf.Chemistry.Formats;
using Qdf.Chemistry.Smiles;

namespace QdfPowerShell.Commands;

/// <summary>Gets molecules out of whatever is piped to a cmdlet that takes "molecules, fields or files".</summary>
internal static class MoleculeInput
{
    private static readonly ReadOptions Defaults = new();

    /// <summary>What cannot be read is a non-terminating error.</summary>
    public static IEnumerable<QdfMolecule> Read(QdfCmdlet cmdlet, object? input) =>
        Read(cmdlet, input, Defaults, literal: false);

    public static IEnumerable<QdfMolecule> Read(QdfCmdlet cmdlet, object? input, ReadOptions options, bool literal)
    {
        try
        {
            return (input is PSObject wrapper ? wrapper.BaseObject : input) switch
            {
                QdfMolecule molecule => [molecule],
                IHasMolecule holder => [holder.Molecule],
                FileSystemInfo item => MoleculeFiles.Read(item.FullName, options, cmdlet, cmdlet.Cancellation),
                PathInfo path => ReadPath(cmdlet, path.Path, options, literal: true),
                string name when !literal && NamedDatasets.Names.Contains(name, StringComparer.OrdinalIgnoreCase) =>
                    ReadNamed(cmdlet, name, options),
                string path => ReadPath(cmdlet, path, options, literal),
                System.Collections.IList items => items
                    .Cast<object?>()
                    .SelectMany(item => Read(cmdlet, item, options, literal)),
                null => throw new QdfException(DataErrors.InvalidInput, "A molecule or a path is needed, not $null."),
                _ => ReadCopy(cmdlet, PSObject.AsPSObject(input), options),
            };
        }
        catch (QdfException problem)
        {
            cmdlet.Fail(problem);
            return [];
        }
    }

    // A name wins over a file or folder of that name, so that a script means the same wherever it runs.
    private static IEnumerable<QdfMolecule> ReadNamed(QdfCmdlet cmdlet, string name, ReadOptions options)
    {
        if (options.LengthUnit != LengthUnit.Angstrom)
        {
            cmdlet.Warn($"-LengthUnit does not apply to '{name}', which is in Å.");
        }

        if (cmdlet.SessionState.InvokeProvider.Item.Exists(name))
        {
            cmdlet.Warn($"'{name}' is the built-in data set. Write ./{name} for the file or folder of that name.");
        }

        return NamedDatasets.Read(name, cmdlet, cmdlet.Cancellation);
    }

    private static IEnumerable<QdfMolecule> ReadPath(QdfCmdlet cmdlet, string path, ReadOptions options, bool literal)
    {
        try
        {
            return PathResolver
                .Existing(cmdlet, path, literal)
                .Where(file => file != options.LabelPath)
                .SelectMany(file => MoleculeFiles.Read(file, options, cmdlet, cmdlet.Cancellation));
        }
        catch (QdfException problem) when (SmilesParser.IsValid(path))
        {
            string hint = $"If this is a SMILES, use Import-QdfDataset -Smiles {Words.Quote(path)}.";
            throw new QdfException(
                DataErrors.PathNotFound,
                $"There is no such file or folder. {hint}",
                problem.Location
            );
        }
    }

    // Jobs, remoting, Import-Clixml and Select-Object give objects that only have the properties of the original.
    private static IEnumerable<QdfMolecule> ReadCopy(QdfCmdlet cmdlet, PSObject copy, ReadOptions options)
    {
        if (copy.Properties[nameof(QdfMolecule.Atoms)] is not null)
        {
            return [MoleculeCopy.Restore(copy)];
        }

        if (copy.Properties[nameof(IHasMolecule.Molecule)]?.Value is { } inner and not string && inner != copy)
        {
            return Read(cmdlet, inner, options, literal: true);
        }

        return (copy.Properties["PSPath"] ?? copy.Properties["FullName"])?.Value?.ToString() is { } path
            ? ReadPath(cmdlet, path, options, literal: true)
            : throw new QdfException(
                DataErrors.InvalidInput,
                $"A molecule or a path is needed, not a {copy.TypeNames.FirstOrDefault()}."
            );
    }
}
