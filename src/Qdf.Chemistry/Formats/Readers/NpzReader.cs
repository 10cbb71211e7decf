namespace Qdf.Chemistry.Formats;

/// <summary>NumPy archives of many structures of one molecule, as MD17 and rMD17 are published.</summary>
internal sealed class NpzReader(MoleculeDraft draft, string path) : RecordReader(draft)
{
    private readonly Dictionary<Role, NpyArray> _arrays = [];
    private bool _revised;
    private int _frame;

    private enum Role
    {
        Elements,
        Positions,
        Energies,
        Forces,
        EnergyUnit,
        LengthUnit,
    }

    protected override SourceLocation Location => new(path);

    public IEnumerable<Outcome> ReadAll(IEnumerable<ArchiveEntry> entries)
    {
        foreach (ArchiveEntry entry in entries)
        {
            Load(Path.GetFileNameWithoutExtension(entry.Name), entry);
        }

        CheckShapes();
        return ReadAll(path);
    }

    protected override bool ReadRecord()
    {
        NpyArray positions = _arrays[Role.Positions], elements = _arrays[Role.Elements];
        int atoms = positions.Shape[^2];
        long frames = positions.Count / (3L * atoms), first = (long)_frame * atoms;
        if (_frame == frames)
        {
            return false;
        }

        Draft.Start(0);
        for (long atom = first; atom < first + atoms; atom++)
        {
            var position = new QdfPoint(positions.At(3 * atom), positions.At((3 * atom) + 1), positions.At((3 * atom) + 2));
            Draft.AddAtom(elements.At(atom % elements.Count), position);
        }

        if (_arrays.GetValueOrDefault(Role.Forces) is { } forces)
        {
            Draft.Arrays.NewColumn("forces")!.AddRange(Enumerable.Range(0, 3 * atoms).Select(i => forces.At((3 * first) + i)));
        }

        AddEnergyAndUnits();
        AtEnd = ++_frame == frames;
        return true;
    }

    private static Role? RoleOf(string name) => name.ToLowerInvariant() switch
    {
        "z" or "nuclear_charges" or "atomic_numbers" or "numbers" => Role.Elements,
        "r" or "coords" or "coordinates" or "positions" => Role.Positions,
        "e" or "energies" or "energy" => Role.Energies,
        "f" or "forces" => Role.Forces,
        "e_unit" => Role.EnergyUnit,
        "r_unit" => Role.LengthUnit,
        _ => null,
    };

    private void AddEnergyAndUnits()
    {
        if (_arrays.GetValueOrDefault(Role.Energies) is { } energies)
        {
            // rMD17, which alone has the old_ arrays, is published in kcal/mol.
            string? unit = _arrays.GetValueOrDefault(Role.EnergyUnit)?.Text ?? (_revised ? EnergyUnits.KcalPerMol : null);
            Draft.Labels.Offer(MoleculeDraft.Energy, energies.At(_frame), unit is null or "" ? null : UnitText.Find(unit) ?? unit, 0);
        }

        if (_arrays.GetValueOrDefault(Role.LengthUnit) is { } length)
        {
            RecordFields.Add(Draft, "length_unit", length.Text, null, 0);
        }
    }

    private void Load(string name, ArchiveEntry entry)
    {
        if (name.ToLowerInvariant() is "cell" or "cells" or "lattice")
        {
            throw new QdfException(DataErrors.PeriodicCell, "Cells are not read from .npz files. Use extended XYZ or ASE's .db.", Location);
        }

        if (name.StartsWith("old_", StringComparison.Ordinal))
        {
            _revised = true;
        }
        else if (RoleOf(name) is { } role && !_arrays.ContainsKey(role))
        {
            using Stream stream = entry.Open();
            _arrays[role] = NpyArray.Parse(InputFile.ReadAll(stream, ReadLimits.InMemoryBytes, path), $"{path}/{entry.Name}");
        }
        else if (name is "name" or "theory" or "type" or "md5" or "code_version" or ['E' or 'F', '_', 'm' or 'v', ..])
        {
            Draft.PassOver(name);
        }
        else
        {
            Draft.Drop($"The array {Words.Quote(name)}", "only elements, coordinates, energies and forces are", 0);
        }
    }

    private void CheckShapes()
    {
        if (!_arrays.TryGetValue(Role.Positions, out NpyArray? positions) || !_arrays.TryGetValue(Role.Elements, out NpyArray? elements))
        {
            throw new QdfException(
                DataErrors.UnknownFormat, "An .npz file needs the arrays z and R, or nuclear_charges and coords.", Location);
        }

        bool fits = positions.Shape is [> 0, 3] or [_, > 0, 3]
            && _arrays.All(array => array.Value.IsText == (array.Key is Role.EnergyUnit or Role.LengthUnit))
            && (elements.Count == positions.Shape[^2] || elements.Count * 3 == positions.Count)
            && (!_arrays.TryGetValue(Role.Energies, out NpyArray? energies) || energies.Count * 3 * positions.Shape[^2] == positions.Count)
            && (!_arrays.TryGetValue(Role.Forces, out NpyArray? forces) || forces.Shape.SequenceEqual(positions.Shape));
        if (!fits)
        {
            string shapes = string.Join(", ", _arrays.Select(array => $"{array.Key} ({string.Join(" × ", array.Value.Shape)})"));
            throw new QdfException(
                DataErrors.CountMismatch, $"The arrays are not numbers for the same structures and atoms: {shapes}.", Location);
        }
    }
}
