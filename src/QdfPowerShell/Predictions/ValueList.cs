using System.Collections.ObjectModel;
using System.Globalization;

namespace QdfPowerShell.Predictions;

/// <summary>Export-Csv writes an array as its type name, and this as its values.</summary>
internal sealed class ValueList<T>(T[] values) : ReadOnlyCollection<T>(values)
{
    public int Length => Count;

    public override string ToString() =>
        string.Join(' ', this.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)));
}
