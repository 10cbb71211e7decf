using System.Text;
using Qdf.Chemistry;
using Qdf.Learning.Configuration;
using Qdf.Learning.Settings;
using Qdf.Learning.Tests.Storage;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Tests.Settings;

public sealed class YamlLoaderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void A_file_reads_the_same_in_any_encoding(string name, bool mark)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(
            _folder["a [1].yaml"],
            [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes("# in Å\r\n\r\nTarget:\tÅngström \r\n")]
        );

        SettingValue value = Assert.Single(SettingsFile.Read(_folder["a [1].yaml"]).Values);

        Assert.Equal(("Ångström", 3), (SettingDefinition.Format(value.Value), value.Location!.Line));
    }

    [Fact]
    public void An_alias_stands_for_its_anchor_and_a_tag_creates_nothing()
    {
        YamlMap map = YamlLoader.Parse("a: &x [1, 2]\nb: *x\nc: !System.Version 1.0", "f").AsMap("The file");

        Assert.Equal(["1", "2"], Assert.IsType<YamlList>(map["B"]).Items.Select(item => ((YamlScalar)item).Text));
        Assert.Equal("1.0", Assert.IsType<YamlScalar>(map["c"]).Text);
    }

    [Theory]
    [InlineData("a: 1\nb: [1, 2")]
    [InlineData("a: 1\n\tb: 2")]
    [InlineData("a: &x [*x]")]
    [InlineData("a: 1\n---\nb: 2")]
    [InlineData("Epochs:3")]
    [InlineData("Epochs = 3")]
    [InlineData("- Epochs: 3")]
    public void What_is_not_a_map_of_settings_is_refused(string text)
    {
        var problem = Assert.Throws<QdfException>(() => SettingsFile.Parse(text, "f"));

        Assert.Equal("InvalidYaml", problem.ErrorId);
        Assert.NotNull(problem.Location!.Line);
    }

    [Fact]
    public void Size_nesting_and_aliases_are_limited()
    {
        static string Chain(int links, int copies) =>
            "k0: &k0 x\n"
            + string.Concat(
                Enumerable
                    .Range(1, links)
                    .Select(level =>
                        $"k{level}: &k{level} [{string.Join(", ", Enumerable.Repeat($"*k{level - 1}", copies))}]\n"
                    )
            );

        Assert.IsType<YamlMap>(YamlLoader.Parse(Chain(4, 9), "f"));
        foreach (
            string text in new[]
            {
                Chain(9, 9),
                Chain(20, 1),
                new string('[', 500) + new string(']', 500),
                new string('#', YamlLoader.MaxBytes + 1),
            }
        )
        {
            File.WriteAllText(_folder["big.yaml"], text);
            Assert.Equal(
                "YamlLimitExceeded",
                Assert.Throws<QdfException>(() => YamlLoader.Load(_folder["big.yaml"])).ErrorId
            );
        }
    }

    [Fact]
    public void A_mutated_file_gives_settings_or_one_of_our_errors()
    {
        byte[] original =
        [
            .. "%YAML 1.2\n---\nPreset: &p Paper # note\nTarget: [\"a\\u00c5\", 'b', *p]\n"u8,
            .. "BasisSet: |\n  6-31G\nRadius: 0.75\nTimeLimit: 01:00:00\n"u8,
        ];

        int refused = Mutations.Fuzz(original, 3000, bytes =>
            SettingsResolver.Resolve(SettingsFile.Parse(Encoding.UTF8.GetString(bytes), "f"))
        );

        Assert.InRange(refused, 1000, 2990);
    }
}
