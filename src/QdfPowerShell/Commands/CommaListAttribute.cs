using System.Management.Automation;

namespace QdfPowerShell.Commands;

/// <summary>Lets a text parameter take a,b without quotes, which PowerShell reads as a list.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class CommaListAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData) =>
        LanguagePrimitives.GetEnumerable(inputData) is { } items ? string.Join(',', items.Cast<object?>()) : inputData;
}
