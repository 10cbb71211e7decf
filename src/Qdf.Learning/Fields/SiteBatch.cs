namespace Qdf.Learning.Fields;

/// <summary>
/// The <see cref="SiteField"/>s of a batch, end to end. Sites and atoms keep their numbers in the molecule.
/// </summary>
internal sealed class SiteBatch
{
    private SiteBatch(Batch batch)
    {
        Batch = batch;
        Starts = Offsets.Of(batch.Fields, field => ((SiteField)field).Keys.Length);
        Keys = batch.Join(field => ((SiteField)field).Keys);
        Ranks = batch.Join(field => ((SiteField)field).Ranks);
        Positions = batch.Join(field => ((SiteField)field).Positions);
        OwnSites = batch.Join(field => ((SiteField)field).OwnSites);
        ExtraReaches = Array.ConvertAll(batch.Numbers, number => (float)AtomPair.ExtraReach(number));
    }

    public Batch Batch { get; }

    public double Cutoff => ((SiteField)Batch.Fields[0]).Cutoff;

    /// <summary>Molecule m owns the sites from Starts[m] up to Starts[m + 1].</summary>
    public int[] Starts { get; }

    public int[] Keys { get; }

    public int[] Ranks { get; }

    public float[] Positions { get; }

    public int[] OwnSites { get; }

    /// <summary>For each atom, its <see cref="AtomPair.ExtraReach"/>.</summary>
    public float[] ExtraReaches { get; }

    public Array[] Arrays =>
        [Starts, Keys, Ranks, Positions, OwnSites, ExtraReaches, Batch.AtomStarts, Batch.Owners, Batch.Elements];

    /// <summary>Null if the host has found the batch's neighbours.</summary>
    public static SiteBatch? Of(Batch batch) =>
        batch.Fields is [SiteField, ..] ? batch.Derived("sites", () => new SiteBatch(batch)) : null;
}
