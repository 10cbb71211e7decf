namespace Qdf.Chemistry.Tests.Formats;

internal sealed record ReadResult(List<QdfMolecule> Molecules, RecordingReporter Reporter)
{
    public IEnumerable<string> Ids => Molecules.Select(molecule => molecule.Id);

    /// <summary>The molecules, of a read that reported nothing.</summary>
    public List<QdfMolecule> Clean()
    {
        Assert.Empty(Reporter.Failures.Select(failure => failure.Message).Concat(Reporter.Warnings));
        return Molecules;
    }

    public void IsWaterAndAcid()
    {
        Assert.Equal(["water", "acid"], Clean().Select(molecule => molecule.Id));
        Assert.Equal([.. Samples.Water, .. Samples.Acid], Molecules.SelectMany(molecule => molecule.Atoms));
        Assert.Equal([-1.5, -2.25], Molecules.Select(molecule => molecule.Properties.Values.Single()));
    }

    public QdfException Failed(string errorId, long? line, params string[] survivors)
    {
        QdfException failure = Assert.Single(Reporter.Failures);
        Assert.Equal((errorId, line), (failure.ErrorId, failure.Location?.Line));
        Assert.Equal(survivors, Ids);
        return failure;
    }
}
