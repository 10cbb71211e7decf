using Qdf.Chemistry.Datasets;
using Qdf.Chemistry.Formats;

namespace Qdf.Chemistry.Tests.Datasets;

public sealed class Qm9DatasetTests : IDisposable
{
    private readonly TinyQm9 _qm9 = new();

    public void Dispose() => _qm9.Dispose();

    [Fact]
    public void Supplied_files_need_no_host_and_their_folder_is_not_written()
    {
        var molecules = _qm9.Read(SupplyPublished());
        Assert.Equal(TinyQm9.KeptIds, molecules.Select(molecule => molecule.Id));
        Assert.Equal(-1.25e-6, molecules[0].Atoms[0].Z);
        Assert.Equal((-1.163 + (2 * 0.500273)) * 27.2114, molecules[1].Properties["atomizationenergy"], 1e-9);
        Assert.Equal("eV", molecules[1].Units["AtomizationEnergy"]);
        Assert.Empty(_qm9.Reporter.Warnings);
        Assert.Empty(_qm9.Host.Requests);
        Assert.Equal(2, Directory.GetFileSystemEntries(_qm9.DataFolder).Length);
    }

    [Fact]
    public void The_cache_gives_exactly_what_the_archive_holds()
    {
        var sources = SupplyPublished();
        _qm9.Read(sources);
        _qm9.Reporter.Explanations.Clear();
        var cached = _qm9.Read(sources)[0];
        Assert.DoesNotContain(_qm9.Reporter.Explanations, text => text.Contains(".molecules"));

        var parsed = MoleculeFiles
            .Read(Path.Combine(_qm9.DataFolder, TinyQm9.ArchiveName), new ReadOptions(), _qm9.Reporter, default)
            .First();
        Assert.Equal(
            (parsed.Id, parsed.Charge, parsed.Split, parsed.Source),
            (cached.Id, cached.Charge, cached.Split, cached.Source)
        );
        Assert.Equal(parsed.Atoms.ToArray(), cached.Atoms.ToArray());
        Assert.Equal(parsed.Properties.ToArray(), cached.Properties.ToArray());
        Assert.Equal(parsed.Units.OrderBy(unit => unit.Key), cached.Units.OrderBy(unit => unit.Key));
    }

    [Fact]
    public void Another_archive_under_the_same_name_is_parsed_anew_and_warned_about_every_time()
    {
        _qm9.Read(SupplyPublished());
        var sources = _qm9.Supply((TinyQm9.ArchiveName, TinyQm9.Pack(TinyQm9.Record(1, z: "0.8"))));
        Assert.Equal(0.8, Assert.Single(_qm9.Read(sources)).Atoms[1].Z);
        Assert.Equal(0.8, Assert.Single(_qm9.Read(sources)).Atoms[1].Z);
        Assert.Equal(2, _qm9.Reporter.Warnings.Count(text => text.Contains("not the published QM9 archive")));
    }

    [Fact]
    public void An_archive_of_ones_own_without_the_list_keeps_every_molecule_and_says_so()
    {
        Assert.Equal(
            2,
            _qm9.Read(_qm9.Supply(("mine.tar.bz2", TinyQm9.Pack(TinyQm9.Record(1), TinyQm9.Record(2))))).Count
        );
        Assert.Contains(_qm9.Reporter.Warnings, text => text.Contains("no molecule is dropped"));
        Assert.Empty(_qm9.Host.Requests);
    }

    [Fact]
    public void The_published_archive_is_not_used_without_its_list()
    {
        var problem = Assert.Throws<QdfException>(() => _qm9.Read(_qm9.Supply((TinyQm9.ArchiveName, _qm9.Archive))));
        Assert.StartsWith("uncharacterized.txt could not be downloaded", problem.Message);
    }

    [Fact]
    public void Among_several_archives_only_the_published_name_decides()
    {
        var sources = _qm9.Supply(("a.tar.bz2", _qm9.Archive), ("b.zip", []));
        Assert.Equal("AmbiguousArchive", Assert.Throws<QdfException>(() => _qm9.Read(sources)).ErrorId);
        Assert.Equal(TinyQm9.KeptIds, _qm9.Ids(SupplyPublished()));
    }

    [Fact]
    public void A_data_folder_without_an_archive_is_named_before_the_download()
    {
        Assert.Equal(TinyQm9.KeptIds, _qm9.Ids(_qm9.Online("good") with { DataFolder = _qm9.DataFolder }));
        Assert.Contains(_qm9.DataFolder, Assert.Single(_qm9.Reporter.Warnings));
    }

    [Fact]
    public void A_bad_molecule_is_reported_on_every_import()
    {
        var sources = _qm9.Supply(("mine.tar.bz2", TinyQm9.Pack(TinyQm9.Record(1), TinyQm9.Record(2, z: "NaN"))));
        Assert.Single(_qm9.Read(sources));
        Assert.Single(_qm9.Read(sources));
        Assert.Equal(2, _qm9.Reporter.Failures.Count);
    }

    [Fact]
    public void A_damaged_cache_is_made_again()
    {
        var sources = SupplyPublished();
        _qm9.Read(sources);
        string path = Assert.Single(_qm9.CachedFiles);
        byte[] good = File.ReadAllBytes(path);
        var cuts = Enumerable.Range(0, 10).Select(step => good[..(step * good.Length / 10)]);
        var flips = Enumerable
            .Range(0, 20)
            .Select(step =>
                good.Select((value, i) => (byte)(i == step * (good.Length - 1) / 19 ? value ^ 1 : value)).ToArray()
            );
        foreach (byte[] damaged in cuts.Concat(flips))
        {
            File.WriteAllBytes(path, damaged);
            Assert.Equal(TinyQm9.KeptIds, _qm9.Ids(sources));
            Assert.Equal(good, File.ReadAllBytes(path));
        }
    }

    [Fact]
    public void Supplied_files_are_read_even_where_nothing_can_be_cached()
    {
        File.WriteAllText(_qm9.CacheFolder, "A file is in the way.");
        Assert.Equal(TinyQm9.KeptIds, _qm9.Ids(SupplyPublished()));
        Assert.Contains("QDF_CACHE", Assert.Single(_qm9.Reporter.Warnings));
    }

    [Fact]
    public void A_version_1_cache_is_read_for_its_own_archive_only()
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Datasets/Fixtures/version1.molecules");
        Assert.Null(MoleculeCache.TryOpen(path, new string('b', 64)));
        using var cache = MoleculeCache.TryOpen(path, new string('a', 64))!;
        var molecule = Assert.Single(MoleculeCache.Read(cache, "moved.tar", _qm9.Reporter));
        Assert.Equal(("hydroxide", -1, DataSplit.Test), (molecule.Id, molecule.Charge, molecule.Split));
        Assert.Equal(new SourceLocation("moved.tar/oh.xyz", 7), molecule.Source);
        Assert.Equal([new(8, 0, 0, 0), new(1, 0.25, -0.5, 0.75)], molecule.Atoms.ToArray());
        Assert.Equal([new("Energy", -4.5), new("Score", 2)], molecule.Properties.ToArray());
        Assert.Equal([new("Energy", "eV")], molecule.Units.ToArray());
        Assert.Equal("It is charged.", Assert.Single(_qm9.Reporter.Warnings));
    }

    [Theory]
    [InlineData("mine", "xdg", "mine/qm9")]
    [InlineData("", "xdg", "xdg/QdfPowerShell/qm9")]
    public void The_environment_chooses_the_cache_folder(string qdfCache, string xdgCache, string expected)
    {
        var variables = new Dictionary<string, string>
        {
            ["QDF_CACHE"] = qdfCache,
            ["XDG_CACHE_HOME"] = xdgCache,
            ["QDF_DATA"] = "",
        };
        Assert.Equal(
            new Qm9Sources(null, Path.GetFullPath(expected), null),
            Qm9Sources.FromEnvironment(variables.GetValueOrDefault)
        );
    }

    private Qm9Sources SupplyPublished() =>
        _qm9.Supply((TinyQm9.ArchiveName, _qm9.Archive), (TinyQm9.ListName, _qm9.List));
}
