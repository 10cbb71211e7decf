using System.Text;
using ScottPlot;
using SkiaSharp;

namespace QdfPowerShell.Plots;

/// <summary>Lays panels out in rows and encodes them as one image.</summary>
internal static class Figure
{
    private const int MaxColumns = 3;

    // ScottPlot's typefaces are shared by the whole process, and ForEach-Object -Parallel may draw from several
    // threads.
    private static readonly Lock Drawing = new();

    public static byte[] Render(IPlotContent content, bool svg, int? width, int? height, string? title)
    {
        lock (Drawing)
        {
            EmbeddedFont.Install();
            List<Plot> panels = [.. content.Panels()];
            try
            {
                int columns = panels.Count == 4 ? 2 : Math.Min(panels.Count, MaxColumns);
                int rows = (panels.Count + columns - 1) / columns;
                (int panelWidth, int panelHeight) = panels.Count == 1 ? (800, 600) : (560, 480);
                var size = new SKSizeI(width ?? (columns * panelWidth), height ?? (rows * panelHeight));
                if (title is not null)
                {
                    panels.ForEach(panel =>
                        panel.Title(
                            Panel.Printable(panels.Count == 1 ? title : $"{title}: {panel.Axes.Title.Label.Text}")
                        )
                    );
                }

                void Draw(SKCanvas canvas)
                {
                    canvas.Clear(SKColors.White);
                    (int w, int h) = (size.Width / columns, size.Height / rows);
                    foreach ((int i, Plot panel) in panels.Index())
                    {
                        // Settles the axis limits. ScottPlot draws again when they change, and an SVG would keep both
                        // drawings.
                        panel.RenderInMemory(w, h);
                        canvas.Save();
                        canvas.Translate(i % columns * w, i / columns * h);
                        panel.RenderManager.ClearCanvasBeforeEachRender = false;
                        panel.Render(canvas, w, h);
                        canvas.RestoreToCount(1);
                    }
                }

                return svg ? Svg(size, Draw) : Png(size, Draw);
            }
            finally
            {
                panels.ForEach(panel => panel.Dispose());
            }
        }
    }

    private static byte[] Png(SKSizeI size, Action<SKCanvas> draw)
    {
        using var surface = SKSurface.Create(new SKImageInfo(size.Width, size.Height));
        draw(surface.Canvas);
        using SKImage image = surface.Snapshot();
        using SKData data = image.Encode(SKEncodedImageFormat.Png, 100);
        return data.ToArray();
    }

    private static byte[] Svg(SKSizeI size, Action<SKCanvas> draw)
    {
        using var stream = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(size), stream))
        {
            draw(canvas);
        }

        // Text stays text in an SVG, so a viewer without our font needs a similar one to fall back on.
        string text = Encoding.UTF8.GetString(stream.ToArray());
        return Encoding.UTF8.GetBytes(
            text.Replace(
                $"font-family=\"{EmbeddedFont.Name}\"",
                $"font-family=\"{EmbeddedFont.Name}, Arial, sans-serif\"",
                StringComparison.Ordinal
            )
        );
    }
}
