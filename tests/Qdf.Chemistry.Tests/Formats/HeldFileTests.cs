namespace Qdf.Chemistry.Tests.Formats;

public sealed class HeldFileTests
{
    // Only Windows refuses the first tries.
    [Fact]
    public async Task A_file_is_replaced_although_someone_is_reading_it()
    {
        using var folder = new TempFolder();
        string path = Path.Combine(folder.Path, "run.json");
        File.WriteAllText(path, "old");
        FileStream reader = File.OpenRead(path);
        Task closing = Task.Delay(300).ContinueWith(_ => reader.Dispose(), TaskScheduler.Default);

        AtomicFile.Write(path, stream => stream.Write("new"u8));

        await closing;
        Assert.Equal(
            [("run.json", "new")],
            Directory.GetFiles(folder.Path).Select(file => (Path.GetFileName(file), File.ReadAllText(file)))
        );
    }

    [Fact]
    public void Only_a_refusal_is_tried_again_and_not_for_ever()
    {
        int tries = 0;
        HeldFiles.Retry(() => _ = ++tries < 3 ? throw new UnauthorizedAccessException() : 0, TimeSpan.FromMinutes(1));
        Assert.Throws<IOException>(() =>
            HeldFiles.Retry(() => throw new IOException($"Disk full, {++tries}"), TimeSpan.FromMinutes(1))
        );
        Assert.Equal(4, tries);
        Assert.Throws<UnauthorizedAccessException>(() =>
            HeldFiles.Retry(() => throw new UnauthorizedAccessException(), TimeSpan.FromMilliseconds(30))
        );
    }
}
