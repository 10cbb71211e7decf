using System.Security.Cryptography;

namespace Qdf.Chemistry.Datasets;

/// <summary>A file on figshare, and what it must hash to.</summary>
internal sealed record PublishedFile(string Name, int FigshareId, long Length, string Sha256)
{
    public static PublishedFile Qm9Archive { get; } =
        new(
            "dsgdb9nsd.xyz.tar.bz2",
            3195389,
            86_144_227,
            "3a63848ac80691bdb8d41834b575afad345b9300d7a2db0c38adb7f6eaa8360c"
        );

    public static PublishedFile Qm9Uncharacterized { get; } =
        new(
            "uncharacterized.txt",
            3195404,
            486_752,
            "3aa5115d540b356de94791d4a74c3bf1ed91c469ecf52a4f5d7cc0506fe02e24"
        );

    public static string HashOf(string path)
    {
        using var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.Read | FileShare.Delete,
            1 << 20
        );
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }

    /// <summary>Where to ask, in order. Mirrors (folder addresses separated by spaces) replace figshare.</summary>
    public IReadOnlyList<Uri> Addresses(string? mirrors) =>
        string.IsNullOrWhiteSpace(mirrors)
            ?
            [
                new($"https://ndownloader.figshare.com/files/{FigshareId}"),
                new($"https://api.figshare.com/v2/file/download/{FigshareId}"),
                new($"https://springernature.figshare.com/ndownloader/files/{FigshareId}"),
            ]
            : [.. mirrors.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(AddressAt)];

    private Uri AddressAt(string mirror) =>
        Uri.TryCreate($"{mirror.TrimEnd('/')}/{Name}", UriKind.Absolute, out var address)
        && address.Scheme is "http" or "https"
            ? address
            : throw new QdfException(
                DownloadErrors.InvalidMirror,
                $"QDF_MIRROR holds '{mirror}', which is not an http or https address. For a folder on disk, "
                    + "use QDF_DATA."
            );
}
