using System.Text.RegularExpressions;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Qdf.Learning.Yaml;

/// <summary>
/// Reads one YAML document into plain nodes, within limits. Tags are ignored, so a file cannot name a type to create.
/// </summary>
internal sealed partial class YamlLoader
{
    public const int MaxBytes = 1 << 20;
    public const int MaxDepth = 16;

    /// <summary>Counted with every alias expanded.</summary>
    public const int MaxNodes = 100_000;

    private readonly Dictionary<AnchorName, (YamlValue Value, int Nodes, int Height)> _anchors = [];
    private readonly Parser _parser;
    private readonly string _path;
    private int _nodes;
    private int _deepest;

    private YamlLoader(string text, string path) => (_parser, _path) = (new Parser(new StringReader(text)), path);

    public static YamlValue Load(string path)
    {
        byte[] bytes = new byte[MaxBytes + 1];
        int length;
        try
        {
            using FileStream file = HeldFiles.OpenRead(path);
            length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new QdfException(
                YamlErrors.ConfigNotFound,
                $"The file cannot be read: {problem.Message}",
                new(path),
                problem
            );
        }

        if (length > MaxBytes)
        {
            throw new QdfException(
                YamlErrors.YamlLimitExceeded,
                $"A YAML file may have at most {MaxBytes >> 20} MB.",
                new(path)
            );
        }

        return Parse(TextDecoder.Decode(bytes.AsSpan(0, length)), path);
    }

    /// <param name="path">Names the text in locations.</param>
    public static YamlValue Parse(string text, string path)
    {
        RefuseOddSpaces(text, path);
        var loader = new YamlLoader(text, path);
        try
        {
            return loader.ReadDocument();
        }
        catch (YamlException problem)
        {
            throw new QdfException(
                YamlErrors.InvalidYaml,
                $"This is not valid YAML. {problem.Message}",
                new(path, problem.Start.Line),
                problem
            );
        }
        catch (Exception problem) when (problem is InvalidOperationException or ArgumentException)
        {
            // YamlDotNet's scanner throws these for some unclosed brackets and bad escapes.
            throw new QdfException(
                YamlErrors.InvalidYaml,
                "This is not valid YAML. Check the brackets and quotes.",
                new(path, loader._parser.Current?.End.Line),
                problem
            );
        }
    }

    /// <summary>Text in double quotes, which reads back as itself whatever it holds.</summary>
    public static string Quote(string text) =>
        '"'
        + string.Concat(
            text.Select(letter =>
                letter switch
                {
                    '"' or '\\' => $"\\{letter}",
                    _ when char.IsControl(letter) || letter is '\u2028' or '\u2029' or '\uFEFF' or >= '\uFFFE' =>
                        $"\\u{(int)letter:X4}",
                    _ => letter.ToString(),
                }
            )
        )
        + '"';

    // Text pasted from a web page has spaces that YAML takes for letters, and the error that follows would not name
    // them.
    private static void RefuseOddSpaces(string text, string path)
    {
        if (
            OddSpace().Matches(text).Select(match => match.Groups["odd"]).FirstOrDefault(odd => odd.Success) is
            { } found
        )
        {
            throw new QdfException(
                YamlErrors.InvalidYaml,
                $"There is a no-break or other special space (U+{(int)found.Value[0]:X4}) where YAML needs an ordinary "
                    + "one. Type it again.",
                new(path, text.AsSpan(0, found.Index).Count('\n') + 1)
            );
        }
    }

    // In an indent or next to a colon or dash. Quoted text and comments are matched only to be passed over.
    [GeneratedRegex(
        """
            "(\\.|[^"\\\n])*"|'[^'\n]*'|\#.*|(^[ \t]*-?|:)(?<odd>[\p{Zs}-[ ]])|(?<odd>[\p{Zs}-[ ]]):
            """,
        RegexOptions.Multiline | RegexOptions.NonBacktracking | RegexOptions.CultureInvariant
    )]
    private static partial Regex OddSpace();

    private YamlValue ReadDocument()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
        {
            return new YamlScalar(null, new(_path, 1));
        }

        YamlValue root = ReadNode(1);
        _parser.Consume<DocumentEnd>();
        while (_parser.TryConsume<DocumentStart>(out var next))
        {
            if (ReadNode(1) is not YamlScalar { Text: null })
            {
                throw new QdfException(
                    YamlErrors.InvalidYaml,
                    "The file holds a second document after '---'. Keep one.",
                    At(next)
                );
            }

            _parser.Consume<DocumentEnd>();
        }

        return root;
    }

    private YamlValue ReadNode(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!_anchors.TryGetValue(alias.Value, out var anchored))
            {
                throw new QdfException(
                    YamlErrors.InvalidYaml,
                    $"The alias *{alias.Value} has no complete anchor before it.",
                    At(alias)
                );
            }

            Count(anchored.Nodes, depth + anchored.Height, alias);
            return anchored.Value;
        }

        NodeEvent start = _parser.Consume<NodeEvent>();
        (int nodesBefore, int deepestBefore) = (_nodes, _deepest);
        _deepest = 0;
        Count(1, depth, start);
        YamlValue value = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" } => new YamlScalar(
                null,
                At(start)
            ),
            Scalar scalar => new YamlScalar(scalar.Value, At(start)),
            SequenceStart => ReadList(depth, At(start)),
            _ => ReadMap(depth, At(start)),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor] = (value, _nodes - nodesBefore, _deepest - depth);
        }

        _deepest = Math.Max(_deepest, deepestBefore);
        return value;
    }

    private YamlList ReadList(int depth, SourceLocation location)
    {
        List<YamlValue> items = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth + 1));
        }

        return new YamlList(items, location);
    }

    private YamlMap ReadMap(int depth, SourceLocation location)
    {
        OrderedDictionary<string, YamlEntry> entries = [];
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            YamlValue key = ReadNode(depth + 1);
            if (key is not YamlScalar { Text: { } name })
            {
                throw new QdfException(YamlErrors.InvalidYaml, "A key must be a name.", key.Location);
            }

            string folded = Spelling.Fold(name);
            if (!entries.TryAdd(folded, new YamlEntry(name, ReadNode(depth + 1), key.Location)))
            {
                throw new QdfException(
                    YamlErrors.InvalidYaml,
                    $"'{name}' is already given on line {entries[folded].Location.Line}.",
                    key.Location
                );
            }
        }

        return new YamlMap([.. entries.Values], location);
    }

    private void Count(int nodes, int depth, ParsingEvent at)
    {
        _nodes += nodes;
        _deepest = Math.Max(_deepest, depth);
        if (depth > MaxDepth || _nodes > MaxNodes)
        {
            string limit =
                depth > MaxDepth ? $"nest at most {MaxDepth} levels deep" : $"hold at most {MaxNodes} values";
            throw new QdfException(
                YamlErrors.YamlLimitExceeded,
                $"A YAML file may {limit}, with its aliases expanded.",
                At(at)
            );
        }
    }

    private SourceLocation At(ParsingEvent parsed) => new(_path, parsed.Start.Line);
}
