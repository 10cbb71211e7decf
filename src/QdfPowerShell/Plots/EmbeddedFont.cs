using ScottPlot;
using SkiaSharp;

namespace QdfPowerShell.Plots;

/// <summary>
/// Answers every request for a font with the one in this assembly. Without any font, Skia silently draws no text.
/// </summary>
internal sealed class EmbeddedFont : IFontResolver
{
    public const string Name = "Open Sans";

    private static readonly Lazy<EmbeddedFont> Installed = new(() =>
    {
        var font = new EmbeddedFont();
        Fonts.FontResolvers.Insert(0, font);
        Fonts.Default = Name;
        return font;
    });

    public static void Install() => _ = Installed.Value;

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => Load();

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        Load();

    private static SKTypeface Load()
    {
        using Stream stream = typeof(EmbeddedFont).Assembly.GetManifestResourceStream("OpenSans-Regular.ttf")!;
        using SKData data = SKData.Create(stream);
        return SKTypeface.FromData(data);
    }
}
