using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using Microsoft.Data.Sqlite;

namespace Qdf.Chemistry.Formats;

/// <summary>The SQLite databases of ASE, in which each row of the table "systems" is a structure.</summary>
internal sealed class AseDatabaseReader(
    SqliteDataReader rows,
    List<(string Key, string Unit)> units,
    MoleculeDraft draft,
    string path
) : RecordReader(draft)
{
    private static readonly string[] PerAtom =
    [
        "forces",
        "initial_charges",
        "charges",
        "initial_magmoms",
        "magmoms",
        "masses",
        "momenta",
    ];

    private bool _hasRow = rows.Read();

    protected override SourceLocation Location => new(path);

    public static bool IsDatabase(ReadOnlySpan<byte> start) => start.StartsWith("SQLite format 3\0"u8);

    public static IEnumerable<Outcome> Read(string path, ReadContext context)
    {
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = path,
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
        };
        using var connection = new SqliteConnection(settings.ToString());
        using SqliteCommand command = connection.CreateCommand();
        using IEnumerator<Outcome> outcomes = Guard(path, () =>
        {
            connection.Open();
            if (!HasTable(command, "systems"))
            {
                throw new QdfException(
                    DataErrors.UnknownFormat,
                    "The database is not ASE's: it has no table 'systems'.",
                    new(path)
                );
            }

            List<(string, string)> units = StatedUnits(command);
            command.CommandText = "SELECT * FROM systems ORDER BY id";
            var draft = new MoleculeDraft(context, path, MoleculeFormat.AseDatabase);
            return new AseDatabaseReader(command.ExecuteReader(), units, draft, path).ReadAll(path).GetEnumerator();
        });
        while (Guard(path, outcomes.MoveNext))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            yield return outcomes.Current;
        }
    }

    protected override bool ReadRecord()
    {
        if (!_hasRow)
        {
            return false;
        }

        Draft.Start(0);
        Draft.Title = $"{FileNames.Stem(path)}_{rows["id"]}";
        try
        {
            ReadAtoms();
            ReadResults();
            ReadFields(rows["key_value_pairs"]);
            ReadFields(rows["data"]);
            units.ForEach(stated => RecordFields.Add(Draft, stated.Key, stated.Unit, null, 0));
        }
        catch (Exception error)
            when (error is InvalidDataException or JsonException or InvalidOperationException or FormatException)
        {
            Draft.Fault(DataErrors.InvalidRecord, $"Row {rows["id"]} is damaged. {error.Message}");
        }

        AtEnd = !(_hasRow = rows.Read());
        return true;
    }

    // A view of that name could run any query, for any time.
    private static bool HasTable(SqliteCommand command, string name)
    {
        command.CommandText = $"SELECT count(*) FROM sqlite_master WHERE type = 'table' AND name = '{name}'";
        return command.ExecuteScalar() is 1L;
    }

    // SchNetPack keeps its units in the metadata. They are given here as the keys that extended XYZ has for them.
    private static List<(string, string)> StatedUnits(SqliteCommand command)
    {
        var units = new List<(string, string)>();
        if (HasTable(command, "information"))
        {
            command.CommandText = """
                SELECT CASE item.key WHEN '_distance_unit' THEN 'length' ELSE item.key END || '_unit', item.atom
                FROM information, json_tree(information.value) AS item
                WHERE information.name = 'metadata' AND json_valid(information.value) AND item.type = 'text'
                    AND (item.key = '_distance_unit' OR item.path LIKE '%_property_unit_dict%')
                """;
            using SqliteDataReader stated = command.ExecuteReader();
            while (stated.Read())
            {
                units.Add((stated.GetString(0), stated.GetString(1)));
            }
        }

        return units;
    }

    // A missing column is an argument out of range to the driver.
    private static T Guard<T>(string path, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is SqliteException or ArgumentOutOfRangeException)
        {
            throw new QdfException(
                DataErrors.ReadFailed,
                $"The database cannot be read. {error.Message}",
                new(path),
                error
            );
        }
    }

    private static double[] Decode(ArraySegment<byte> bytes, char kind, int size)
    {
        var array = new NpyArray([bytes.Count / size], kind, size, BigEndian: false, ByColumn: false, bytes);
        return bytes.Count % size == 0
            ? [.. Enumerable.Range(0, array.Shape[0]).Select(i => array.At(i))]
            : throw new InvalidDataException("An array ends inside a number.");
    }

    // An array in the data column is its shape, its type, and where it starts among the bytes before the JSON.
    private static double[]? StoredArray(JsonElement value, byte[] bytes)
    {
        if (
            value.ValueKind != JsonValueKind.Object
            || !value.TryGetProperty("__ndarray__", out JsonElement array)
            || array.GetArrayLength() != 3
            || array[1].GetString() is not (("float64" or "float32" or "int64" or "int32") and var type)
        )
        {
            return null;
        }

        int size = type.EndsWith("64", StringComparison.Ordinal) ? 8 : 4,
            start = array[2].GetInt32();
        double length = array[0].EnumerateArray().Aggregate((double)size, (product, n) => product * n.GetInt32());
        return start >= 0 && length >= 0 && start + length <= bytes.Length
            ? Decode(new ArraySegment<byte>(bytes, start, (int)length), type[0], size)
            : throw new InvalidDataException("An array lies outside its data.");
    }

    private double[]? Numbers(string column, char kind = 'f', int size = 8) =>
        rows[column] is byte[] blob ? Decode(blob, kind, size) : null;

    private void ReadAtoms()
    {
        double[] elements = Numbers("numbers", 'i', 4) ?? [],
            positions = Numbers("positions") ?? [];
        if (positions.Length != 3 * elements.Length)
        {
            throw new InvalidDataException("It has not one position for each atom.");
        }

        foreach ((double element, QdfPoint position) in elements.Zip(QdfPoint.FromComponents(positions)))
        {
            Draft.AddAtom(element, position);
        }

        long axes = rows["pbc"] as long? ?? 0;
        Draft.Cell.SetEdges(Numbers("cell"), 0);
        Draft.Cell.SetPeriodic([(axes & 1) != 0, (axes & 2) != 0, (axes & 4) != 0], 0);
    }

    private void ReadResults()
    {
        foreach (string name in (string[])["energy", "free_energy", "magmom"])
        {
            if (rows[name] is double value)
            {
                Draft.Labels.Offer(name, value, null, 0);
            }
        }

        foreach (string name in (string[])[.. PerAtom, "tags", "stress", "dipole"])
        {
            if ((name == "tags" ? Numbers(name, 'i', 4) : Numbers(name)) is { } values)
            {
                AddArray(name, values, perAtom: name is not ("stress" or "dipole"));
            }
        }
    }

    private void AddArray(string name, double[] values, bool perAtom)
    {
        if (
            perAtom
            && values is not []
            && values.Length % Math.Max(1, Draft.Atoms.Count) == 0
            && Draft.Arrays.NewColumn(name) is { } column
        )
        {
            column.AddRange(values);
        }
        else
        {
            Draft.Arrays.AddList(name, values);
        }
    }

    // Newer versions store the data column as the place of its JSON, its arrays, and then that JSON.
    private void ReadFields(object cell)
    {
        byte[] bytes = cell as byte[] ?? [];
        long start = bytes.Length >= sizeof(long) ? BinaryPrimitives.ReadInt64LittleEndian(bytes) : 0;
        string json = cell as string ?? Encoding.UTF8.GetString(bytes.AsSpan((int)Math.Clamp(start, 0, bytes.Length)));

        using var fields = JsonDocument.Parse(json is "" or "null" ? "{}" : PythonJson.Strict(json));
        foreach (JsonProperty field in fields.RootElement.EnumerateObject())
        {
            string name = Draft.Context.Intern(field.Name);
            double[]? array =
                field.Value.ValueKind == JsonValueKind.Array
                    ? NumberText.ParseList(field.Value.GetRawText())
                    : StoredArray(field.Value, bytes);
            if (array is [_, _, ..])
            {
                AddArray(
                    name,
                    array,
                    perAtom: name.Contains("force", StringComparison.OrdinalIgnoreCase)
                        || array.Length == Draft.Atoms.Count
                );
            }
            else
            {
                RecordFields.Add(
                    Draft,
                    name,
                    array is [var only] ? NumberText.Write(only) : field.Value.ToString(),
                    null,
                    0
                );
            }
        }
    }
}
