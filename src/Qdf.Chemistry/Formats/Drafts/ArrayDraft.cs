using System.Collections.Immutable;

namespace Qdf.Chemistry.Formats;

/// <summary>The per-atom columns and lists of numbers in a record, among which are its forces and stress.</summary>
internal sealed class ArrayDraft(MoleculeDraft draft)
{
    /// <summary>Each lists its values atom by atom.</summary>
    public OrderedDictionary<string, List<double>> Columns { get; } = new(StringComparer.OrdinalIgnoreCase);

    public OrderedDictionary<string, double[]> Lists { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The label that the record says its forces belong to.</summary>
    public string? EnergyLabel { get; set; }

    /// <summary>The total of the partial charges. Computed ones come before a calculation's starting guess.</summary>
    public int Charge => Total("charges") ?? Total("initial_charges") ?? Total("charge") ?? 0;

    /// <summary>2S + 1 by the magnetic moments: the computed ones, or else the starting guess.</summary>
    public int? Multiplicity()
    {
        int? ofAtoms = Columns.ContainsKey("magmoms") ? Total("magmoms") ?? 0 : Total("initial_magmoms");
        return (draft.Labels.Whole("magmom") ?? ofAtoms) is { } unpaired ? Math.Abs(unpaired) + 1 : null;
    }

    /// <summary>Gives the molecule its arrays, with forces and stress in the unit of their energy and in Å.</summary>
    public QdfMolecule AddTo(QdfMolecule molecule)
    {
        if (Columns.Count == 0 && Lists.Count == 0)
        {
            return molecule;
        }

        foreach ((string name, _) in Columns.Where(column => !column.Value.TrueForAll(double.IsFinite)).ToList())
        {
            string cause = $"The column {Quote(name)} is not all finite numbers.";
            draft.Warn("columns that cannot be used", $"{cause} {Quote(molecule.Id)} is read without it.");
            Columns.Remove(name);
        }

        molecule = AseState.AddTo(AddDerivatives(molecule), draft);
        foreach ((string name, _) in Lists)
        {
            draft.Drop($"The list {Quote(name)}", "labels are single numbers, and only a cell has a stress");
        }

        var columns = Columns.Select(column => KeyValuePair.Create(column.Key, column.Value.ToImmutableArray()));
        return molecule with { AtomProperties = draft.Context.Packer.Pack([.. columns]) };
    }

    // A column of zeros is only a default, and must not hide the next.
    private int? Total(string name) =>
        Columns.GetValueOrDefault(name) is { } values && values.Count == draft.Atoms.Count && values.Any(v => v != 0)
            ? RecordFields.Whole(values.Sum())
            : null;

    private QdfMolecule AddDerivatives(QdfMolecule molecule)
    {
        var vectors = Columns.Where(column => column.Value.Count == 3 * molecule.AtomCount);
        var tensors = Lists.Where(list => list.Value.Length is 6 or 9 && list.Value.All(double.IsFinite));
        string[] arrays = [.. vectors.Select(column => column.Key)];
        string[] lists = molecule.Cell is null ? [] : [.. tensors.Select(list => list.Key)];
        var names = DerivativeNames.Choose(arrays, lists, draft);
        molecule = molecule with { EnergyLabel = names?.Energy };
        if (names?.Forces is { } forces && Columns.Remove(forces, out var force) && Factor(forces, 1) is { } perLength)
        {
            molecule = (molecule with { Forces = QdfPoint.FromComponents(force) }).WithScaledDerivatives(perLength);
        }

        if (names?.Stress is { } name && (!names.IsVirial || molecule.Cell!.Volume > 1e-9))
        {
            // A stress and a virial together say the same thing.
            Lists.Remove(name, out double[]? given);
            Lists.Remove(name.Replace("stress", "virial", StringComparison.OrdinalIgnoreCase));
            double? factor = names.IsVirial ? Factor(name, 0) / -molecule.Cell!.Volume : Factor(name, 3);
            int[] order = given!.Length == 6 ? [0, 5, 4, 5, 1, 3, 4, 3, 2] : [0, 1, 2, 3, 4, 5, 6, 7, 8];
            molecule = molecule with { Stress = factor is { } f ? [.. order.Select(i => given[i] * f)] : null };
        }

        return molecule.HasDerivatives() ? molecule : molecule with { EnergyLabel = null };

        // What turns an energy over a length to some power into the energy's unit and Å, or null.
        double? Factor(string array, int power)
        {
            if ((draft.Labels.StatedUnit(array) ?? draft.Labels.StatedUnit(array.TrimEnd('s'))) is not { } text)
            {
                return 1 / Math.Pow(draft.AngstromsPerUnit, power);
            }

            double? factor = null;
            if (UnitText.FindDerivative(text, power) is var (unit, perAngstrom) && molecule.EnergyLabel is { } label)
            {
                if (!molecule.Units.ContainsKey(label))
                {
                    string cause = $"{Quote(label)} has no unit, and is taken to be in {unit}, as {Quote(array)} is.";
                    draft.Context.Reporter.WarnOnce(cause);
                    molecule = molecule with { Units = LabelDictionary.Of(molecule.Units.Append(new(label, unit))) };
                }

                factor = EnergyUnits.Factor(unit, molecule.Units[label]) * perAngstrom;
            }

            if (factor is null)
            {
                draft.Drop(Quote(array), $"its unit, {Quote(text)}, does not convert to that of an energy label");
            }

            return factor;
        }
    }
}
