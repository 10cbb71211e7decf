using System.Collections;
using System.Management.Automation;

namespace QdfPowerShell.Commands;

/// <summary>
/// Lets a parameter take a list without being an array, which would slow the binding of every piped object.
/// </summary>
internal static class InputItems
{
    public static IEnumerable<PSObject> Of(PSObject input) =>
        input.BaseObject is IList list ? list.OfType<object>().Select(PSObject.AsPSObject) : [input];
}
