using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;

namespace QdfPowerShell.Commands;

/// <summary>Gets molecules out of whatever is piped to a cmdlet that takes "molecules, fields or files".</summary>
internal static class MoleculeInput
{
    private static readonly ReadOptions Defaults = new();

    /// <summary>What cannot be read is a non-terminating error.</summary>
    public static IEnumerable<QdfMolecule> Read(QdfCmdlet cmdlet, object? input) => Read(cmdlet, input, Defaults, literal: false);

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
                string path => ReadPath(cmdlet, path, options, literal),
                System.Collections.IList items => items.Cast<object?>().SelectMany(item => Read(cmdlet, item, options, literal)),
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

    private static IEnumerable<QdfMolecule> ReadPath(QdfCmdlet cmdlet, string path, ReadOptions options, bool literal) =>
        PathResolver.Existing(cmdlet, path, literal)
            .Where(file => file != options.LabelPath)
            .SelectMany(file => MoleculeFiles.Read(file, options, cmdlet, cmdlet.Cancellation));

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
            : throw new QdfException(DataErrors.InvalidInput, $"A molecule or a path is needed, not a {copy.TypeNames.FirstOrDefault()}.");
    }
}
