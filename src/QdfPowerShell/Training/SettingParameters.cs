using System.Collections;
using System.Collections.ObjectModel;
using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Settings;
using QdfPowerShell.Completers;

namespace QdfPowerShell.Training;

/// <summary>
/// One cmdlet parameter per setting, so that a setting is defined once. -GroupBy takes more, and is declared apart.
/// </summary>
internal static class SettingParameters
{
    /// <summary>A dictionary holds bound values, so every call of a cmdlet needs its own.</summary>
    public static RuntimeDefinedParameterDictionary Create()
    {
        RuntimeDefinedParameterDictionary parameters = [];
        foreach (
            SettingDefinition setting in SettingCatalog.All.Where(setting => setting.Name != GroupByParameter.Name)
        )
        {
            Collection<Attribute> attributes =
            [
                new ParameterAttribute { HelpMessage = setting.Rules.Description },
                new CheckAttribute(setting),
            ];
            if (setting.ValueType == typeof(string) || setting.ValueType == typeof(string[]))
            {
                attributes.Add(new ArgumentCompleterAttribute(typeof(SettingCompleter)));
            }

            Type type = setting is { IsOptional: true, ValueType.IsValueType: true }
                ? typeof(Nullable<>).MakeGenericType(setting.ValueType)
                : setting.ValueType;
            parameters[setting.Name] = new RuntimeDefinedParameter(setting.Name, type, attributes);
        }

        return parameters;
    }

    public static IEnumerable<SettingValue> Given(Dictionary<string, object> bound) =>
        SettingCatalog
            .All.Where(setting =>
                bound.TryGetValue(setting.Name, out object? value) && GroupByParameter.Script(value) is null
            )
            .Select(setting => SettingCatalog.Value(setting.Name, Plain(bound[setting.Name])));

    private static object? Plain(object? value) =>
        value switch
        {
            PSObject wrapper when wrapper.BaseObject is not PSObject => Plain(wrapper.BaseObject),
            IEnumerable items and not string => items
                .Cast<object?>()
                .Select(item => Plain(item)?.ToString() ?? "")
                .ToArray(),
            _ => value,
        };

    /// <summary>
    /// Reads an argument as a file's value is read. PowerShell alone would take '0,002' for 2, and a time of 30 for 30
    /// ticks.
    /// </summary>
    private sealed class CheckAttribute(SettingDefinition setting) : ArgumentTransformationAttribute
    {
        public override object? Transform(EngineIntrinsics engineIntrinsics, object inputData)
        {
            try
            {
                // To PowerShell, 90s and 2d are numbers with a type suffix, but their wrapper keeps what was typed.
                bool typedTime =
                    setting.ValueType == typeof(TimeSpan) && inputData is PSObject { BaseObject: short or decimal };
                return Plain(setting.Convert(typedTime ? inputData.ToString() : Plain(inputData)));
            }
            catch (QdfException problem)
            {
                throw new ArgumentTransformationMetadataException(problem.Message, problem);
            }
        }
    }
}
