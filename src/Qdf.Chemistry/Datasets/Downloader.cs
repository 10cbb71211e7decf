using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;

namespace Qdf.Chemistry.Datasets;

/// <summary>Fetches a published file from the first host that gives exactly its bytes.</summary>
internal sealed class Downloader(TimeSpan stallLimit, IReporter reporter, CancellationToken cancellation)
{
    private const int Rounds = 2;
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(200);

    /// <summary>
    /// Writes <paramref name="path"/> whole or not at all. <paramref name="advice"/> ends the error message.
    /// </summary>
    public void Fetch(PublishedFile file, IReadOnlyList<Uri> addresses, string path, string advice)
    {
        string activity = $"Downloading {file.Name}";
        var causes = new Dictionary<Uri, string>();
        foreach (var address in Enumerable.Repeat(addresses, Rounds).SelectMany(round => round))
        {
            reporter.Explain($"{activity} from {Describe(address)}.");
            try
            {
                AtomicFile.Write(path, target => Copy(file, address, target, activity));
                reporter.Progress(activity, "Done", 1);
                return;
            }
            catch (HostFailure failure)
            {
                causes[address] = $"{Describe(address)}: {failure.Message}";
                reporter.Explain(causes[address]);
            }
        }

        reporter.Progress(activity, "Failed", 1);
        throw new QdfException(
            DownloadErrors.DownloadFailed,
            string.Join(Environment.NewLine, [$"{file.Name} could not be downloaded.", .. causes.Values, advice])
        );
    }

    // A mirror's address may hold a password.
    private static string Describe(Uri address) =>
        address.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped);

    private void Copy(PublishedFile file, Uri address, Stream target, string activity)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = !address.IsLoopback })
        {
            Timeout = Timeout.InfiniteTimeSpan,
        };
        client.DefaultRequestHeaders.UserAgent.ParseAdd("QdfPowerShell");
        reporter.Progress(activity, $"Asking {address.Host}", 0);
        using var response = Await(token => client.GetAsync(address, HttpCompletionOption.ResponseHeadersRead, token));
        if (response.StatusCode != HttpStatusCode.OK)
        {
            throw new HostFailure(
                $"it answered HTTP {(int)response.StatusCode} ({response.StatusCode}) instead of the file."
            );
        }

        using var body = Await(response.Content.ReadAsStreamAsync);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[1 << 16];
        long received = 0;
        var clock = Stopwatch.StartNew();
        var nextReport = TimeSpan.Zero;
        while (Await(token => body.ReadAsync(buffer, token).AsTask()) is > 0 and int count)
        {
            received += count;
            if (received > file.Length)
            {
                throw new HostFailure($"it sent more than the file's {file.Length} bytes.");
            }

            hash.AppendData(buffer, 0, count);
            target.Write(buffer, 0, count);
            if (clock.Elapsed >= nextReport && received < file.Length)
            {
                double fraction = (double)received / file.Length;
                reporter.Progress(
                    activity,
                    $"{received / 1e6:F1} of {file.Length / 1e6:F1} MB",
                    fraction,
                    clock.Elapsed * (1 / fraction - 1)
                );
                nextReport = clock.Elapsed + ProgressInterval;
            }
        }

        if (received < file.Length)
        {
            throw new HostFailure($"it sent only {received} of {file.Length} bytes.");
        }

        if (Convert.ToHexStringLower(hash.GetHashAndReset()) != file.Sha256)
        {
            throw new HostFailure("what it sent has the wrong SHA-256 checksum.");
        }
    }

    // Waits on this thread, since the reporter may be called from no other.
    private T Await<T>(Func<CancellationToken, Task<T>> step)
    {
        using var stall = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stall.CancelAfter(stallLimit);
        try
        {
            return step(stall.Token).GetAwaiter().GetResult();
        }
        catch (Exception problem) when (problem is HttpRequestException or IOException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new HostFailure(
                stall.IsCancellationRequested
                    ? $"it sent nothing for {stallLimit.TotalSeconds} seconds."
                    : problem.GetBaseException().Message
            );
        }
    }

    private sealed class HostFailure(string cause) : Exception(cause);
}
