using System.Collections.Immutable;
using System.Globalization;

namespace Qdf.Chemistry;

/// <summary>
/// What a relaxation or a run of dynamics must hold: one atom is frozen, and two, three or four atoms are a distance,
/// an angle or a dihedral.
/// </summary>
public sealed record QdfConstraint
{
    public QdfConstraint(int[] atoms)
        : this(atoms, null) { }

    public QdfConstraint(int[] atoms, double? value)
    {
        if (atoms.Length is < 1 or > 4 || atoms.Min() < 1 || atoms.Distinct().Count() < atoms.Length)
        {
            throw new ArgumentException("A constraint needs one to four different atoms, numbered from 1.");
        }

        if (value is { } held && (atoms.Length == 1 || !double.IsFinite(held)))
        {
            throw new ArgumentException("Only a distance, an angle or a dihedral has a value, and it is finite.");
        }

        (Atoms, Value) = ([.. atoms], value);
    }

    /// <summary>Numbered from 1.</summary>
    public ImmutableArray<int> Atoms { get; }

    /// <summary>In Å or degrees. Null holds it as it is.</summary>
    public double? Value { get; }

    public bool Equals(QdfConstraint? other) =>
        other is not null && Atoms.SequenceEqual(other.Atoms) && Value == other.Value;

    public override int GetHashCode() => HashCode.Combine(Atoms[0], Atoms[^1], Value);

    /// <summary>Such as "3", "1-2" or "1-2-3=109.5". Files and PowerShell jobs keep this text.</summary>
    public override string ToString() =>
        string.Join('-', Atoms) + (Value is null ? "" : string.Create(CultureInfo.InvariantCulture, $"={Value}"));

    /// <summary>Reads what <see cref="ToString"/> writes. Null for any other text.</summary>
    internal static QdfConstraint? Parse(string text)
    {
        string[] parts = text.Split('=', 2);
        try
        {
            int[] atoms = [.. parts[0].Split('-').Select(atom => int.Parse(atom, CultureInfo.InvariantCulture))];
            return new(atoms, parts is [_, var value] ? double.Parse(value, CultureInfo.InvariantCulture) : null);
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException)
        {
            return null;
        }
    }
}
