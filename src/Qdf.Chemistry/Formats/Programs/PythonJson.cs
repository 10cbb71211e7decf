using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

internal static partial class PythonJson
{
    /// <summary>
    /// Puts quotes around NaN and Infinity, which Python writes as bare words and JSON does not have.
    /// </summary>
    public static string Strict(string json) =>
        StringOrWord().Replace(json, match => match.Value[0] == '"' ? match.Value : $"\"{match.Value}\"");

    [GeneratedRegex(@"""(?>[^""\\]+|\\.)*""?|NaN|-?Infinity")]
    private static partial Regex StringOrWord();
}
