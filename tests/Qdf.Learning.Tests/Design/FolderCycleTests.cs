using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Qdf.Learning.Tests.Design;

/// <summary>
/// Goes by where a type is declared and not by its namespace, since released types keep their names when they move.
/// </summary>
public sealed class FolderCycleTests
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using "
        + "System.Linq;";

    [Theory]
    [InlineData("Qdf.Chemistry", "Datasets", "Formats")]
    [InlineData("Qdf.Learning", "Runs", "Storage")]
    [InlineData("QdfPowerShell", "Commands", "Completers")]
    public void The_folders_of_a_project_depend_on_each_other_in_one_direction(string project, string user, string used)
    {
        string root = Path.Combine(TestEnvironment.RepositoryRoot, "src", project);
        var uses = Uses(
            Directory
                .EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(file =>
                    (Path: Path.GetRelativePath(root, file).Replace('\\', '/'), Text: File.ReadAllText(file))
                )
                .Where(file => FolderOf(file.Path) is not ("bin" or "obj"))
        );

        Assert.Contains((user, used), uses.Keys);
        Assert.True(InCycles(uses) is [], $"These close a cycle:\n{string.Join('\n', InCycles(uses))}");
    }

    [Fact]
    public void A_cycle_through_three_folders_of_one_namespace_is_found()
    {
        (string, string)[] files =
        [
            ("A/One.cs", "class One { Two two; }"),
            ("B/Two.cs", "static class Two { public static int F() => 3.Twice(); }"),
            (
                "C/Deep/Three.cs",
                "static class Three { public static int Twice(this int n) => new One().GetHashCode(); }"
            ),
            ("D/Four.cs", "class Four { One one; int Three; }"),
        ];

        Assert.Equal(
            ["A/One.cs uses Two", "B/Two.cs uses Twice", "C/Deep/Three.cs uses One"],
            InCycles(Uses(files)).Order()
        );
        Assert.Empty(InCycles(Uses(files[1..])));
    }

    private static string FolderOf(string path) => path.Split('/') is [var folder, _, ..] ? folder : ".";

    // One example for each pair of folders.
    private static Dictionary<(string From, string To), string> Uses(IEnumerable<(string Path, string Text)> files)
    {
        SyntaxTree[] trees = [.. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))];
        IEnumerable<MetadataReference> libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Select(library => MetadataReference.CreateFromFile(library));
        var compilation = CSharpCompilation.Create(
            "folders",
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            libraries
        );

        Dictionary<(string From, string To), string> uses = [];
        foreach (SyntaxTree tree in trees)
        {
            SemanticModel model = compilation.GetSemanticModel(tree);
            foreach (SimpleNameSyntax name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
            {
                SymbolInfo info = model.GetSymbolInfo(name);
                ISymbol? symbol = info.Symbol ?? info.CandidateSymbols.FirstOrDefault();
                if (
                    symbol is not (null or INamespaceSymbol)
                    && symbol.Locations.FirstOrDefault()?.SourceTree is { } declared
                )
                {
                    uses.TryAdd(
                        (FolderOf(tree.FilePath), FolderOf(declared.FilePath)),
                        $"{tree.FilePath} uses {symbol.Name}"
                    );
                }
            }
        }

        return uses.Where(use => use.Key.From != use.Key.To).ToDictionary();
    }

    // Peels off folders that nothing uses or that use nothing, until only cycles are left.
    private static string[] InCycles(Dictionary<(string From, string To), string> uses)
    {
        var inner = uses.Where(use =>
            uses.Keys.Any(next => next.From == use.Key.To) && uses.Keys.Any(last => last.To == use.Key.From)
        );
        return inner.Count() == uses.Count ? [.. uses.Values] : InCycles(inner.ToDictionary());
    }
}
