using Qdf.Chemistry.Densities;

namespace Qdf.Chemistry.Formats;

/// <summary>NumPy archives of many structures of one molecule, as MD17 is, or of one with its density.</summary>
internal sealed class NpzReader(SourceFile file)
{
    private readonly Dictionary<Role, NpyArray> _arrays = [];
    private bool _revised;

    private enum Role
    {
        Elements,
        Positions,
        Energies,
        Forces,
        Charge,
        Points,
        Weights,
        Density,
        EnergyUnit,
        LengthUnit,
        Split,
    }

    private int Atoms => _arrays[Role.Positions].Shape[^2];

    private int Frames => (int)(_arrays[Role.Positions].Count / 3 / Atoms);

    public static bool Fits(SourceFile file) => file.Kind == ".npz" && Archives.IsZip(file.Stream.Peek(4));

    public static IEnumerable<QdfMolecule> Read(SourceFile file)
    {
        var reader = new NpzReader(file);
        reader.Load();
        IEnumerable<MoleculeDraft> frames = Enumerable.Range(0, reader.Frames).Select(reader.Frame);
        return file.Finish(frames).Select(reader.WithDensity).OfType<QdfMolecule>();
    }

    private static Role? RoleOf(string name) =>
        name switch
        {
            "z" or "nuclear_charges" or "atomic_numbers" or "numbers" => Role.Elements,
            "r" or "coords" or "coordinates" or "positions" => Role.Positions,
            "e" or "energies" or "energy" => Role.Energies,
            "f" or "forces" => Role.Forces,
            "e_unit" => Role.EnergyUnit,
            "r_unit" => Role.LengthUnit,
            "charge" or "points" or "weights" or "density" or "split" => Enum.Parse<Role>(name, ignoreCase: true),
            _ => null,
        };

    private void Load()
    {
        foreach (ArchiveEntry entry in file.Entries!)
        {
            Load(Path.GetFileNameWithoutExtension(entry.Path), entry);
        }

        // One of these names alone means something else, such as weights for fitting.
        Role[] parts = [Role.Points, Role.Weights, Role.Density];
        foreach (Role role in parts.All(_arrays.ContainsKey) ? [] : parts.Where(_arrays.Remove))
        {
            Drop($"{role}".ToLowerInvariant(), "a density needs points, weights and density");
        }

        if (!_arrays.TryGetValue(Role.Positions, out NpyArray? positions) || !_arrays.ContainsKey(Role.Elements))
        {
            throw file.Error(UnknownFormat, "An .npz file needs the arrays z and R, or nuclear_charges and coords.");
        }

        if (positions.Shape is not ([> 0, 3] or [_, > 0, 3]) || !_arrays.All(array => Fits(array.Key, array.Value)))
        {
            var shapes = _arrays.Select(array => $"{array.Key} ({string.Join(" × ", array.Value.Shape)})");
            string cause = "The arrays are not numbers for the same structures and atoms";
            throw file.Error(CountMismatch, $"{cause}: {string.Join(", ", shapes)}.");
        }
    }

    private void Load(string name, ArchiveEntry entry)
    {
        bool isOld = name.StartsWith("old_", StringComparison.Ordinal);
        bool isNote =
            name is "name" or "theory" or "type" or "md5" or "code_version" or ['E' or 'F', '_', 'm' or 'v', ..];
        _revised |= isOld;
        if (name.ToLowerInvariant() is "cell" or "cells" or "lattice")
        {
            throw file.Error(PeriodicCell, "Cells are not read from .npz files. Use extended XYZ or ASE's .db.");
        }

        if (RoleOf(name.ToLowerInvariant()) is { } role && !_arrays.ContainsKey(role))
        {
            using Stream stream = entry.Open();
            _arrays[role] = NpyArray.Parse(InputFile.ReadAll(stream, ReadLimits.InMemoryBytes, file.Path), entry.Path);
        }
        else if (!isOld && !isNote)
        {
            Drop(name, "only elements, coordinates, charges, energies, forces and densities are");
        }
    }

    private void Drop(string name, string why) => new MoleculeDraft(file, 0).Drop($"The array {Quote(name)}", why);

    private bool Fits(Role role, NpyArray array) =>
        array.IsText == (role >= Role.EnergyUnit)
        && role switch
        {
            Role.Elements => array.Count == Atoms || array.Count == (long)Frames * Atoms,
            Role.Energies => array.Count == Frames,
            Role.Forces => array.Shape.SequenceEqual(_arrays[Role.Positions].Shape),
            Role.Charge => array.Count == 1 || array.Count == Frames,
            Role.Points => Frames == 1 && array.Shape is [> 0, 3],
            Role.Weights or Role.Density => 3 * array.Count == _arrays[Role.Points].Count,
            _ => true,
        };

    // An array that serves all frames starts again with each.
    private double[] Values(Role role, int frame, int count) =>
        _arrays.TryGetValue(role, out NpyArray? array) ? array.Slice((long)frame * count % array.Count, count) : [];

    private MoleculeDraft Frame(int frame)
    {
        var draft = new MoleculeDraft(file, 0);
        string? Text(Role role) => _arrays.GetValueOrDefault(role)?.Text;
        draft.AddAtoms(Values(Role.Elements, frame, Atoms), Values(Role.Positions, frame, 3 * Atoms));
        draft.Charge = Values(Role.Charge, frame, 1) is [var charge] ? RecordFields.Whole(charge) : null;
        RecordFields.Add(draft, "split", Text(Role.Split) ?? "");
        RecordFields.Add(draft, "length_unit", Text(Role.LengthUnit) ?? $"{draft.LengthUnit}");
        if (Values(Role.Forces, frame, 3 * Atoms) is [_, ..] forces)
        {
            draft.Arrays.Columns["forces"] = [.. forces];
        }

        // rMD17, which alone has the old_ arrays, is published in kcal/mol.
        string unit = Text(Role.EnergyUnit) ?? (_revised ? EnergyUnits.KcalPerMol : "");
        if (Values(Role.Energies, frame, 1) is [var energy])
        {
            draft.Labels.Add(MoleculeDraft.Energy, energy, unit == "" ? null : UnitText.Find(unit) ?? unit);
        }

        return draft;
    }

    private QdfMolecule? WithDensity(QdfMolecule molecule)
    {
        if (!_arrays.ContainsKey(Role.Density))
        {
            return molecule;
        }

        float[] Numbers(Role role) => [.. Values(role, 0, (int)_arrays[role].Count).Select(value => (float)value)];
        var (points, weights, values) = (Numbers(Role.Points), Numbers(Role.Weights), Numbers(Role.Density));
        double scale = Frame(0).AngstromsPerUnit;
        QdfPoint Position(int n) => scale * new QdfPoint(points[3 * n], points[(3 * n) + 1], points[(3 * n) + 2]);
        const string Cause = "A point, weight or density is not finite, or a weight is negative.";
        return points.Concat(weights).Concat(values).All(number => Math.Abs(number) < 1e15) && weights.Min() >= 0
            ? CubeReader.WithDensity(molecule, new RawDensity(values, Position, n => weights[n]), null, file.Context)
            : file.Context.Reporter.LeaveOut(molecule, InvalidNumber, Cause);
    }
}
