using Qdf.Chemistry.Datasets;

namespace Qdf.Chemistry.Tests.Datasets;

public sealed class DownloadTests : IDisposable
{
    private readonly TinyQm9 _qm9 = new();

    public void Dispose() => _qm9.Dispose();

    [Theory]
    [InlineData("good")]
    [InlineData("redirect")]
    [InlineData("flaky")]
    [InlineData("403", "202", "cut", "short", "long", "altered", "loop", "good")]
    public void A_download_gets_past_bad_hosts(params string[] hosts)
    {
        Assert.Equal(TinyQm9.KeptIds, _qm9.Ids(_qm9.Online(hosts)));
        Assert.Equal(_qm9.Archive, File.ReadAllBytes(Path.Combine(_qm9.CacheFolder, TinyQm9.ArchiveName)));
        Assert.Equal(3, _qm9.CachedFiles.Length);
        Assert.Empty(_qm9.Reporter.Warnings);
        Assert.Equal(
            1,
            _qm9.Reporter.Steps.Last(step => step.Activity == $"Downloading {TinyQm9.ArchiveName}").Fraction
        );
    }

    [Fact]
    public void A_stalled_host_gives_way_to_the_next()
    {
        File.WriteAllBytes(
            Path.Combine(Directory.CreateDirectory(_qm9.CacheFolder).FullName, TinyQm9.ListName),
            _qm9.List
        );
        Assert.Equal(
            TinyQm9.KeptIds,
            _qm9.Ids(_qm9.Online("stall", "good") with { StallLimit = TimeSpan.FromSeconds(2) })
        );
    }

    [Theory]
    [InlineData("403", "HTTP 403")]
    [InlineData("202", "HTTP 202")]
    [InlineData("cut", "ended prematurely")]
    [InlineData("short", "only 10 of")]
    [InlineData("long", "more than")]
    [InlineData("altered", "checksum")]
    [InlineData("stall", "sent nothing for")]
    [InlineData("silent", "sent nothing for")]
    public void A_failed_download_says_why_and_leaves_nothing(string host, string cause)
    {
        var sources = _qm9.Online(host) with
        {
            StallLimit = TimeSpan.FromSeconds(host is "stall" or "silent" ? 0.2 : 30),
        };
        var problem = Assert.Throws<QdfException>(() => _qm9.Read(sources));
        Assert.Equal("DownloadFailed", problem.ErrorId);
        Assert.Contains(cause, problem.Message);
        Assert.Contains("QDF_DATA", problem.Message);
        Assert.Contains(_qm9.CacheFolder, problem.Message);
        Assert.Empty(_qm9.CachedFiles);
    }

    [Fact]
    public void Cancelling_stops_a_stalled_download_and_leaves_nothing()
    {
        using var stop = new CancellationTokenSource();
        _qm9.Host.OnRequest = stop.Cancel;
        Assert.ThrowsAny<OperationCanceledException>(() => _qm9.Read(_qm9.Online("stall", "good"), stop.Token));
        Assert.Single(_qm9.Host.Requests);
        Assert.Empty(_qm9.CachedFiles);
    }

    [Fact]
    public async Task Two_imports_at_once_download_each_file_once()
    {
        // The host holds its answer back until one import waits for the other.
        using var waiting = new ManualResetEventSlim();
        _qm9.Host.OnRequest = () => waiting.Wait(TimeSpan.FromSeconds(30));
        var sources = _qm9.Online("good");
        var imports = await Task.WhenAll(
            Enumerable
                .Range(0, 2)
                .Select(_ =>
                    Task.Factory.StartNew(
                        () =>
                            new Qm9Dataset(sources, new WaitWatcher(waiting), default)
                                .Read()
                                .Select(molecule => molecule.Id)
                                .ToArray(),
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                )
        );

        Assert.True(waiting.IsSet);
        Assert.All(imports, ids => Assert.Equal(TinyQm9.KeptIds, ids));
        Assert.Equal(2, _qm9.Host.Requests.Count);
        Assert.Equal(3, _qm9.CachedFiles.Length);
    }

    [Fact]
    public void A_second_import_asks_no_host()
    {
        _qm9.Read(_qm9.Online("good"));
        Assert.Equal(TinyQm9.KeptIds, _qm9.Ids(_qm9.Online("403")));
        Assert.Equal(2, _qm9.Host.Requests.Count);
    }

    [Fact]
    public void A_damaged_download_is_replaced()
    {
        File.WriteAllBytes(
            Path.Combine(Directory.CreateDirectory(_qm9.CacheFolder).FullName, TinyQm9.ArchiveName),
            _qm9.Archive[..50]
        );
        Assert.Equal(TinyQm9.KeptIds, _qm9.Ids(_qm9.Online("good")));
        Assert.Contains("downloaded again", Assert.Single(_qm9.Reporter.Warnings));
    }

    [Fact]
    public void What_a_killed_import_left_is_cleared()
    {
        using var unfinished = new AtomicFile(Path.Combine(_qm9.CacheFolder, TinyQm9.ArchiveName));
        unfinished.Stream.Dispose();
        File.WriteAllText(Path.Combine(_qm9.CacheFolder, "import.lock"), "");
        Assert.Equal(TinyQm9.KeptIds, _qm9.Ids(_qm9.Online("good")));
        Assert.Equal(3, _qm9.CachedFiles.Length);
    }

    [Fact]
    public void A_cache_folder_that_cannot_be_made_fails_before_any_request()
    {
        File.WriteAllText(_qm9.CacheFolder, "A file is in the way.");
        Assert.Equal("DatasetInaccessible", Assert.Throws<QdfException>(() => _qm9.Read(_qm9.Online("good"))).ErrorId);
        Assert.Empty(_qm9.Host.Requests);
    }

    [Fact]
    public void A_password_in_a_mirror_is_not_shown()
    {
        var sources = _qm9.Online("403") with { Mirrors = _qm9.Host.Mirrors("403").Replace("//", "//me:secret@") };
        Assert.DoesNotContain("secret", Assert.Throws<QdfException>(() => _qm9.Read(sources)).Message);
    }

    [Fact]
    public void A_mirror_must_be_a_web_address() =>
        Assert.Equal(
            "InvalidMirror",
            Assert.Throws<QdfException>(() => PublishedFile.Qm9Archive.Addresses("/data/qm9")).ErrorId
        );

    [Fact]
    public void Without_a_mirror_the_addresses_are_the_three_of_figshare()
    {
        var addresses = PublishedFile.Qm9Archive.Addresses(null);
        Assert.Equal(3, addresses.DistinctBy(address => address.Host).Count());
        Assert.All(addresses, address =>
            Assert.Matches(@"^https://\w+\.figshare\.com/.+/3195389$", address.AbsoluteUri)
        );
    }

    private sealed class WaitWatcher(ManualResetEventSlim waiting) : IReporter
    {
        public void Fail(QdfException problem) => throw problem;

        public void Warn(string message) => Assert.Fail(message);

        public void Explain(string message) { }

        public void Progress(string activity, string status, double fraction, TimeSpan? remaining = null)
        {
            if (activity.StartsWith("Waiting", StringComparison.Ordinal))
            {
                waiting.Set();
            }
        }
    }
}
