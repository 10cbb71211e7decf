namespace Qdf.Chemistry.Bonding;

/// <summary>The bonds that a structure lost and gained in moving, named as in "C1-H4".</summary>
internal sealed record BondChanges(string[] Broken, string[] Formed)
{
    public bool Any => Broken.Length + Formed.Length > 0;

    /// <summary>Stated bonds count where there are any, since a rough start may be too far off to show them.</summary>
    public static BondChanges Between(QdfMolecule start, QdfMolecule end)
    {
        HashSet<(int, int)> after = [.. new BondGraph(end).Pairs];
        HashSet<(int, int)> before = start.Bonding is { Bonds.IsEmpty: false } stated
            ? [.. stated.Bonds.Select(bond => (Math.Min(bond.First, bond.Second), Math.Max(bond.First, bond.Second)))]
            : [.. new BondGraph(start).Pairs];
        string Name(int atom) => FormattableString.Invariant($"{start.Atoms[atom].Element}{atom + 1}");
        string[] Names(IEnumerable<(int First, int Second)> bonds) =>
            [.. bonds.Order().Select(bond => $"{Name(bond.First)}-{Name(bond.Second)}")];
        return new BondChanges(Names(before.Except(after)), Names(after.Except(before)));
    }

    public override string ToString()
    {
        static string More(string[] bonds) => bonds.Length > 4 ? $" and {bonds.Length - 4} more" : "";
        static string[] Part(string verb, string[] bonds) =>
            bonds is [] ? [] : [$"{verb} {string.Join(", ", bonds.Take(4))}{More(bonds)}"];
        return string.Join("; ", [.. Part("broke", Broken), .. Part("formed", Formed)]);
    }
}
