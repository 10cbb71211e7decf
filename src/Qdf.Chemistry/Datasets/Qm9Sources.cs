namespace Qdf.Chemistry.Datasets;

/// <summary>Where QM9 is looked for. The folders are the ones that hold its files, not their parents.</summary>
internal sealed record Qm9Sources(string? DataFolder, string CacheFolder, string? Mirrors)
{
    public PublishedFile Archive { get; init; } = PublishedFile.Qm9Archive;

    public PublishedFile Uncharacterized { get; init; } = PublishedFile.Qm9Uncharacterized;

    public TimeSpan StallLimit { get; init; } = TimeSpan.FromSeconds(30);

    public static Qm9Sources FromEnvironment(Func<string, string?> variable)
    {
        string? Setting(string name) => variable(name) is { } value && !string.IsNullOrWhiteSpace(value) ? value : null;

        string cache = Setting("QDF_CACHE")
            ?? Path.Combine(Setting("XDG_CACHE_HOME") ?? PlatformCache(), "QdfPowerShell");
        return new(Setting("QDF_DATA") is { } data ? Qm9Under(data) : null, Qm9Under(cache), Setting("QDF_MIRROR"));
    }

    private static string Qm9Under(string folder) => Path.GetFullPath(Path.Combine(folder, "qm9"));

    private static string PlatformCache() =>
        OperatingSystem.IsWindows()
            ? Folder(Environment.SpecialFolder.LocalApplicationData)
            : Path.Combine(
                Folder(Environment.SpecialFolder.UserProfile),
                OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache"
            );

    private static string Folder(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);
}
