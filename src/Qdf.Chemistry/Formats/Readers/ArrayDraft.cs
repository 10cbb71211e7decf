using System.Collections.Immutable;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// The per-atom columns and the lists of numbers in the record being read, among which are its forces and stress.
/// </summary>
internal sealed class ArrayDraft(MoleculeDraft draft)
{
    private readonly OrderedDictionary<string, List<double>> _columns = new(StringComparer.OrdinalIgnoreCase);
    private readonly OrderedDictionary<string, double[]> _lists = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The label that the record says its forces belong to.</summary>
    public string? EnergyLabel { get; set; }

    /// <summary>The total of the partial charges, to the nearest whole number.</summary>
    public int Charge => Total("initial_charges", "charges", "charge");

    public int UnpairedElectrons => Math.Abs(Total("initial_magmoms", "magmoms"));

    public void Start()
    {
        _columns.Clear();
        _lists.Clear();
        EnergyLabel = null;
    }

    /// <summary>The list to fill, atom by atom, or null if the name is taken.</summary>
    public List<double>? NewColumn(string name) => _columns.ContainsKey(name) ? null : _columns[name] = [];

    public void AddList(string name, double[] values) => _lists[name] = values;

    /// <summary>Gives the molecule its arrays, with forces and stress in the unit of their energy and in Å.</summary>
    public QdfMolecule Finish(QdfMolecule molecule, double angstromsPerUnit, long line)
    {
        if (_columns.Count == 0 && _lists.Count == 0)
        {
            return molecule;
        }

        foreach (string name in _columns.Keys.Where(name => !_columns[name].TrueForAll(double.IsFinite)).ToList())
        {
            string cause =
                $"The column {Words.Quote(name)} is not all finite numbers. {Words.Quote(molecule.Id)} is read without it.";
            draft.Warn("columns that cannot be used", cause, line);
            _columns.Remove(name);
        }

        var names = DerivativeNames.Choose(
            _columns.Keys.Where(name => _columns[name].Count == 3 * molecule.AtomCount),
            _lists.Keys.Where(name =>
                molecule.Cell is not null && _lists[name].Length is 6 or 9 && _lists[name].All(double.IsFinite)
            ),
            molecule.Properties,
            EnergyLabel,
            draft.Context.Options.Wants
        );
        molecule = AddForces(molecule with { EnergyLabel = names.Energy }, names.Forces, angstromsPerUnit, line);
        molecule = AddStress(molecule, names, angstromsPerUnit, line);
        foreach (string name in _lists.Keys)
        {
            draft.Drop(
                $"The list {Words.Quote(name)}",
                "labels are single numbers, and only a cell has a stress",
                line
            );
        }

        return molecule with
        {
            EnergyLabel = molecule.HasDerivatives() ? molecule.EnergyLabel : null,
            AtomProperties =
                _columns.Count == 0
                    ? molecule.AtomProperties
                    : LabelDictionary.Of(
                        _columns.Select(column => KeyValuePair.Create(column.Key, column.Value.ToImmutableArray()))
                    ),
        };
    }

    // A column of zeros is only a default, and must not hide the next.
    private int Total(params ReadOnlySpan<string> names)
    {
        foreach (string name in _columns.Count == 0 ? [] : names)
        {
            if (
                _columns.GetValueOrDefault(name) is { } values
                && values.Count == draft.Atoms.Count
                && Math.Round(values.Sum()) is not 0 and >= -ReadLimits.Atoms and <= ReadLimits.Atoms and var total
            )
            {
                return (int)total;
            }
        }

        return 0;
    }

    private QdfMolecule AddForces(QdfMolecule molecule, string? name, double angstromsPerUnit, long line)
    {
        if (
            name is null
            || !_columns.Remove(name, out List<double>? values)
            || Factor(ref molecule, name, 1, angstromsPerUnit, line) is not { } factor
        )
        {
            return molecule;
        }

        return molecule with
        {
            Forces = QdfPoint.FromComponents(values.ConvertAll(value => value * factor)),
        };
    }

    private QdfMolecule AddStress(QdfMolecule molecule, DerivativeNames names, double angstromsPerUnit, long line)
    {
        if (
            names.Stress is not { } name
            || (names.IsVirial && molecule.Cell!.Volume < 1e-9)
            || !_lists.Remove(name, out double[]? values)
            || Factor(ref molecule, name, names.IsVirial ? 0 : 3, angstromsPerUnit, line) is not { } factor
        )
        {
            return molecule;
        }

        // A stress and a virial together say the same thing.
        _lists.Remove(names.Stress.Replace("stress", "virial", StringComparison.OrdinalIgnoreCase));
        factor /= names.IsVirial ? -molecule.Cell!.Volume : 1;
        double[] full = values is [var xx, var yy, var zz, var yz, var xz, var xy]
            ? [xx, xy, xz, xy, yy, yz, xz, yz, zz]
            : values;
        return molecule with { Stress = [.. full.Select(value => value * factor)] };
    }

    /// <summary>
    /// What turns an array that is an energy over a length to some power into the energy's unit and Å, or null.
    /// </summary>
    /// <param name="molecule">Its energy gets the array's unit if it has none.</param>
    private double? Factor(ref QdfMolecule molecule, string name, int power, double angstromsPerUnit, long line)
    {
        if ((draft.Labels.StatedUnit(name) ?? draft.Labels.StatedUnit(name.TrimEnd('s'))) is not { } text)
        {
            return 1 / Math.Pow(angstromsPerUnit, power);
        }

        if (UnitText.FindDerivative(text, power) is var (energy, perAngstrom) && molecule.EnergyLabel is { } label)
        {
            if (!molecule.Units.ContainsKey(label))
            {
                draft.Context.Warnings.Once(
                    $"{Words.Quote(label)} has no unit, and is taken to be in {energy}, as {Words.Quote(name)} is."
                );
                molecule = molecule with { Units = LabelDictionary.Of(molecule.Units.Append(new(label, energy))) };
            }

            if (EnergyUnits.Factor(energy, molecule.Units[label]) is { } factor)
            {
                return factor * perAngstrom;
            }
        }

        draft.Drop(
            Words.Quote(name),
            $"its unit, {Words.Quote(text)}, does not convert to that of an energy label",
            line
        );
        return null;
    }
}
