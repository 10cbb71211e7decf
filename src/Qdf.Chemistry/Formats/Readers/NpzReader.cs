using Qdf.Chemistry.Densities;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// NumPy archives of many structures of one molecule, as MD17 and rMD17 are, or of one with its density.
/// </summary>
internal sealed class NpzReader(MoleculeDraft draft, string path) : RecordReader(draft)
{
    private static readonly (Role Role, string Key)[] TextFields =
    [
        (Role.LengthUnit, "length_unit"),
        (Role.Split, "split"),
    ];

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
        Split,
        Charge,
        Points,
        Weights,
        Density,
    }

    protected override SourceLocation Location => new(path);

    public IEnumerable<Outcome> ReadAll(IEnumerable<ArchiveEntry> entries)
    {
        foreach (ArchiveEntry entry in entries)
        {
            Load(Path.GetFileNameWithoutExtension(entry.Name), entry);
        }

        DropPartsOfDensity();
        CheckShapes();
        return ReadAll(path);
    }

    protected override bool ReadRecord()
    {
        NpyArray positions = _arrays[Role.Positions],
            elements = _arrays[Role.Elements];
        int atoms = positions.Shape[^2];
        long frames = positions.Count / (3L * atoms),
            first = (long)_frame * atoms;
        if (_frame == frames)
        {
            return false;
        }

        Draft.Start(0);
        for (long atom = first; atom < first + atoms; atom++)
        {
            var position = new QdfPoint(
                positions.At(3 * atom),
                positions.At((3 * atom) + 1),
                positions.At((3 * atom) + 2)
            );
            Draft.AddAtom(elements.At(atom % elements.Count), position);
        }

        if (_arrays.GetValueOrDefault(Role.Forces) is { } forces)
        {
            Draft
                .Arrays.NewColumn("forces")!
                .AddRange(Enumerable.Range(0, 3 * atoms).Select(i => forces.At((3 * first) + i)));
        }

        AddEnergyAndTexts();
        AddChargeAndDensity();
        AtEnd = ++_frame == frames;
        return true;
    }

    private static Role? RoleOf(string name) =>
        name.ToLowerInvariant() switch
        {
            "z" or "nuclear_charges" or "atomic_numbers" or "numbers" => Role.Elements,
            "r" or "coords" or "coordinates" or "positions" => Role.Positions,
            "e" or "energies" or "energy" => Role.Energies,
            "f" or "forces" => Role.Forces,
            "e_unit" => Role.EnergyUnit,
            "r_unit" => Role.LengthUnit,
            "split" => Role.Split,
            "charge" => Role.Charge,
            "points" => Role.Points,
            "weights" => Role.Weights,
            "density" => Role.Density,
            _ => null,
        };

    private void AddChargeAndDensity()
    {
        if (_arrays.GetValueOrDefault(Role.Charge) is { } charge)
        {
            RecordFields.Add(Draft, "charge", NumberText.Write(charge.At(_frame % charge.Count)), null, 0);
        }

        if (_arrays.ContainsKey(Role.Density))
        {
            float[] Numbers(Role role) =>
                [.. Enumerable.Range(0, (int)_arrays[role].Count).Select(n => (float)_arrays[role].At(n))];
            (float[] points, float[] weights, float[] values) = (
                Numbers(Role.Points),
                Numbers(Role.Weights),
                Numbers(Role.Density)
            );
            if (
                !points.Concat(weights).Concat(values).All(number => Math.Abs(number) < 1e15)
                || weights.Any(weight => weight < 0)
            )
            {
                Draft.Fault(
                    DataErrors.InvalidNumber,
                    "A point, weight or density is not finite, or a weight is negative."
                );
            }

            double scale = Draft.AngstromsPerUnit;
            QdfPoint Position(int n) => scale * new QdfPoint(points[3 * n], points[(3 * n) + 1], points[(3 * n) + 2]);
            Draft.Density = (new RawDensity(values, Position, n => weights[n]), null);
        }
    }

    private void AddEnergyAndTexts()
    {
        if (_arrays.GetValueOrDefault(Role.Energies) is { } energies)
        {
            // rMD17, which alone has the old_ arrays, is published in kcal/mol.
            string? unit = _arrays.GetValueOrDefault(Role.EnergyUnit)?.Text
                ?? (_revised ? EnergyUnits.KcalPerMol : null);
            Draft.Labels.Offer(
                MoleculeDraft.Energy,
                energies.At(_frame),
                unit is null or "" ? null : UnitText.Find(unit) ?? unit,
                0
            );
        }

        foreach ((Role role, string key) in TextFields.Where(field => _arrays.ContainsKey(field.Role)))
        {
            RecordFields.Add(Draft, key, _arrays[role].Text, null, 0);
        }
    }

    private void Load(string name, ArchiveEntry entry)
    {
        if (name.ToLowerInvariant() is "cell" or "cells" or "lattice")
        {
            throw new QdfException(
                DataErrors.PeriodicCell,
                "Cells are not read from .npz files. Use extended XYZ or ASE's .db.",
                Location
            );
        }

        if (name.StartsWith("old_", StringComparison.Ordinal))
        {
            _revised = true;
        }
        else if (RoleOf(name) is { } role && !_arrays.ContainsKey(role))
        {
            using Stream stream = entry.Open();
            _arrays[role] = NpyArray.Parse(
                InputFile.ReadAll(stream, ReadLimits.InMemoryBytes, path),
                $"{path}/{entry.Name}"
            );
        }
        else if (name is "name" or "theory" or "type" or "md5" or "code_version" or ['E' or 'F', '_', 'm' or 'v', ..])
        {
            Draft.PassOver(name);
        }
        else
        {
            Draft.Drop(
                $"The array {Words.Quote(name)}",
                "only elements, coordinates, charges, energies, forces and densities are",
                0
            );
        }
    }

    // One of these names alone means something else, such as weights for fitting.
    private void DropPartsOfDensity()
    {
        Role[] parts = [Role.Points, Role.Weights, Role.Density];
        foreach (Role role in parts.All(_arrays.ContainsKey) ? [] : parts.Where(_arrays.Remove))
        {
            Draft.Drop(
                $"The array {Words.Quote($"{role}".ToLowerInvariant())}",
                "a density needs points, weights and density",
                0
            );
        }
    }

    private void CheckShapes()
    {
        if (
            !_arrays.TryGetValue(Role.Positions, out NpyArray? positions)
            || !_arrays.TryGetValue(Role.Elements, out NpyArray? elements)
        )
        {
            throw new QdfException(
                DataErrors.UnknownFormat,
                "An .npz file needs the arrays z and R, or nuclear_charges and coords.",
                Location
            );
        }

        bool fits =
            positions.Shape is [> 0, 3] or [_, > 0, 3]
            && _arrays.All(array =>
                array.Value.IsText == (array.Key is Role.EnergyUnit or Role.LengthUnit or Role.Split)
            )
            && (elements.Count == positions.Shape[^2] || elements.Count * 3 == positions.Count)
            && (
                !_arrays.TryGetValue(Role.Energies, out NpyArray? energies)
                || energies.Count * 3 * positions.Shape[^2] == positions.Count
            )
            && (!_arrays.TryGetValue(Role.Forces, out NpyArray? forces) || forces.Shape.SequenceEqual(positions.Shape))
            && (
                !_arrays.TryGetValue(Role.Charge, out NpyArray? q)
                || q.Count == 1
                || q.Count * 3 * positions.Shape[^2] == positions.Count
            )
            && (
                !_arrays.TryGetValue(Role.Density, out NpyArray? density)
                || (
                    positions.Count == 3L * positions.Shape[^2]
                    && _arrays[Role.Points].Shape is [> 0 and int n, 3]
                    && density.Count == n
                    && _arrays[Role.Weights].Count == n
                )
            );
        if (!fits)
        {
            string shapes = string.Join(
                ", ",
                _arrays.Select(array => $"{array.Key} ({string.Join(" × ", array.Value.Shape)})")
            );
            throw new QdfException(
                DataErrors.CountMismatch,
                $"The arrays are not numbers for the same structures and atoms: {shapes}.",
                Location
            );
        }
    }
}
