using System.Collections;
using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;

namespace QdfPowerShell.Commands;

/// <summary>
/// Takes points as users have them: three numbers, lists of three, or objects with X, Y and Z, such as atoms.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class PointsTransformationAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData)
    {
        object?[] items = Unwrap(inputData) is IEnumerable list and not (string or IDictionary)
            ? [.. list.Cast<object?>()]
            : [inputData];
        return Array.ConvertAll(
            items.Length == 3 && items.All(item => Number(item) is not null) ? [items] : items,
            Point
        );
    }

    private static object? Unwrap(object? value) =>
        value is PSObject { BaseObject: not PSCustomObject } wrapper ? wrapper.BaseObject : value;

    private static double? Number(object? value) =>
        Unwrap(value) is IConvertible text
        && NumberText.TryParse(text.ToString(System.Globalization.CultureInfo.InvariantCulture), out double x)
            ? x
            : null;

    private static QdfPoint Point(object? item)
    {
        double?[] parts = Unwrap(item) switch
        {
            null or string => [],
            QdfPoint point => [point.X, point.Y, point.Z],
            IDictionary table => [.. "XYZ".Select(axis => Number(table[$"{axis}"]))],
            IEnumerable list => [.. list.Cast<object?>().Select(Number)],
            var other => [.. "XYZ".Select(axis => Number(PSObject.AsPSObject(other).Properties[$"{axis}"]?.Value))],
        };
        return parts is [{ } x, { } y, { } z] && Math.Abs(x) + Math.Abs(y) + Math.Abs(z) <= ReadLimits.Coordinate
            ? new QdfPoint(x, y, z)
            : throw new ArgumentTransformationMetadataException(
                $"'{item}' is not a point. Give three finite numbers, or X, Y and Z, in Angstrom."
            );
    }
}
