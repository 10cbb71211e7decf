using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Data.Sqlite;

namespace Qdf.Chemistry.Formats;

/// <summary>The SQLite databases of ASE, in which each row of the table "systems" is a structure.</summary>
internal sealed partial class AseDatabaseReader(SqliteDataReader row, MoleculeDraft draft)
{
    // SchNetPack keeps its units in the metadata. They are given here as the keys that extended XYZ has for them.
    private const string Units = """
        SELECT CASE item.key WHEN '_distance_unit' THEN 'length' ELSE item.key END || '_unit', item.atom
        FROM information, json_tree(information.value) AS item
        WHERE information.name = 'metadata' AND json_valid(information.value) AND item.type = 'text'
        AND (item.key = '_distance_unit' OR item.path LIKE '%_property_unit_dict%')
        """;

    private const string ExternalTables = "SELECT value FROM information WHERE name = 'external_table_name'";
    private const string Arrays =
        "forces initial_charges charges initial_magmoms magmoms masses momenta tags stress dipole";

    public static bool Fits(SourceFile file) => file.Stream.Peek(16).StartsWith("SQLite format 3\0"u8);

    public static IEnumerable<QdfMolecule> Read(SourceFile file) =>
        file.IsOnDisk ? file.Finish(Rows(file)) : throw file.Error(UnknownFormat, "A database must be unpacked first.");

    private static IEnumerable<MoleculeDraft> Rows(SourceFile file)
    {
        var settings = new SqliteConnectionStringBuilder("Mode=ReadOnly;Pooling=false") { DataSource = file.Path };
        using var database = new SqliteConnection(settings.ToString());
        SqliteDataReader Query(string sql) => new SqliteCommand(sql, database).ExecuteReader();
        string[][] Texts(string sql) => Guard(file, () => ReadTexts(database, sql));

        // A view of these names could run any query, for any time.
        var tables = Texts("SELECT name FROM sqlite_master WHERE type = 'table'").Select(row => row[0]).ToHashSet();
        string[][] Information(string sql) => tables.Contains("information") ? Texts(sql) : [];
        string[][] units = Information(Units);
        ILookup<string, string[]> external = Information(ExternalTables)
            .Where(name => tables.Contains(name[0]))
            .SelectMany(name => Texts($"SELECT key, value, id FROM \"{name[0].Replace("\"", "\"\"")}\""))
            .ToLookup(field => field[2]);
        using SqliteDataReader rows = tables.Contains("systems")
            ? Guard(file, () => Query("SELECT * FROM systems ORDER BY id"))
            : throw file.Error(UnknownFormat, "The database is not ASE's: it has no table 'systems'.");
        while (Guard(file, rows.Read))
        {
            file.Context.Cancellation.ThrowIfCancellationRequested();
            yield return Guard(file, () =>
                new AseDatabaseReader(rows, new(file, 0)).ReadRow([.. external[$"{rows["id"]}"], .. units])
            );
        }
    }

    private static string[][] ReadTexts(SqliteConnection database, string sql)
    {
        database.Open();
        using SqliteDataReader rows = new SqliteCommand(sql, database).ExecuteReader();
        string[] Cells(System.Data.IDataRecord row) =>
            [.. Enumerable.Range(0, row.FieldCount).Select(i => NumberText.Invariant(row[i]))];
        return [.. rows.Cast<System.Data.IDataRecord>().Select(Cells)];
    }

    // A missing column is an argument out of range to the driver.
    private static T Guard<T>(SourceFile file, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is SqliteException or ArgumentOutOfRangeException)
        {
            throw file.Error(ReadFailed, $"The database cannot be read. {error.Message}");
        }
    }

    private static double[] Decode(ArraySegment<byte> bytes, char kind, int size) =>
        bytes.Count % size == 0
            ? new NpyArray([], kind, size, bytes).Slice(0, bytes.Count / size)
            : throw new FormatException("An array ends inside a number.");

    // An array in the data column is its shape, its type, and where it starts among the bytes before the JSON.
    private static double[]? StoredArray(JsonElement value, byte[] bytes)
    {
        JsonElement array = default;
        bool isStored = value.ValueKind == JsonValueKind.Object && value.TryGetProperty("__ndarray__", out array);
        string type = isStored && array.GetArrayLength() == 3 ? $"{array[1]}" : "";
        if (type is not ("float64" or "float32" or "int64" or "int32"))
        {
            return null;
        }

        (int size, int start) = (type[^1] == '4' ? 8 : 4, array[2].GetInt32());
        double length = array[0].EnumerateArray().Aggregate((double)size, (product, n) => product * n.GetInt32());
        return start >= 0 && length >= 0 && start + length <= bytes.Length
            ? Decode(new ArraySegment<byte>(bytes, start, (int)length), type[0], size)
            : throw new FormatException("An array lies outside its data.");
    }

    // Python writes NaN and Infinity as bare words, which JSON does not have.
    private static JsonElement Parse(string json) =>
        JsonElement.Parse(StringOrWord().Replace(json, match => match.Value[0] == '"' ? match.Value : $"\"{match}\""));

    [GeneratedRegex(@"""(?>[^""\\]+|\\.)*""?|NaN|-?Infinity")]
    private static partial Regex StringOrWord();

    // These belong to the whole structure, also where it has as many atoms as they have components.
    [GeneratedRegex("(?i)stress|virial|dipole|quadrupole|polariz")]
    private static partial Regex Tensor();

    private MoleculeDraft ReadRow(string[][] moreFields)
    {
        draft.Title = $"{draft.File.Stem}_{row["id"]}";
        try
        {
            ReadAtoms();
            ReadResults();
            ReadFields(row["key_value_pairs"]);
            ReadFields(row["data"]);
            Array.ForEach(moreFields, field => RecordFields.Add(draft, field[0], field[1]));
            string constraints = row["constraints"] as string ?? "[]";
            Array.ForEach([.. Parse(constraints).EnumerateArray()], ReadConstraint);
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FormatException or KeyNotFoundException)
        {
            draft.Fault(InvalidRecord, $"Row {row["id"]} is damaged. {error.Message}");
        }

        return draft;
    }

    private double[] Numbers(string column) =>
        row[column] is not byte[] blob ? []
        : column is "numbers" or "tags" ? Decode(blob, 'i', 4)
        : Decode(blob, 'f', 8);

    private void ReadAtoms()
    {
        (double[] elements, double[] positions) = (Numbers("numbers"), Numbers("positions"));
        if (positions.Length != 3 * elements.Length)
        {
            throw new FormatException("It has not one position for each atom.");
        }

        draft.AddAtoms(elements, positions);
        long axes = row["pbc"] as long? ?? 0;
        draft.Cell.SetEdges(Numbers("cell"));
        draft.Cell.SetPeriodic($"{axes & 1} {(axes >> 1) & 1} {(axes >> 2) & 1}");
    }

    private void ReadResults()
    {
        foreach (string name in WordsOf("energy free_energy magmom").Where(name => row[name] is double))
        {
            draft.Labels.Add(name, (double)row[name], null);
        }

        foreach (string name in WordsOf(Arrays))
        {
            AddArray(name, Numbers(name), perAtom: true);
        }
    }

    private void AddArray(string name, double[] values, bool perAtom)
    {
        perAtom = perAtom && values.Length % Math.Max(1, draft.Atoms.Count) == 0 && !Tensor().IsMatch(name);
        if (values is not [] && !(perAtom && draft.Arrays.Columns.TryAdd(name, [.. values])))
        {
            draft.Arrays.Lists[name] = values;
        }
    }

    // Newer versions store the data column as the place of its JSON, its arrays, and then that JSON.
    private void ReadFields(object cell)
    {
        byte[] bytes = cell as byte[] ?? [];
        long start = bytes.Length >= sizeof(long) ? BinaryPrimitives.ReadInt64LittleEndian(bytes) : 0;
        string json = cell as string ?? Encoding.UTF8.GetString(bytes.AsSpan((int)Math.Clamp(start, 0, bytes.Length)));
        foreach (JsonProperty field in Parse(json is "" or "null" ? "{}" : json).EnumerateObject())
        {
            bool isList = field.Value.ValueKind == JsonValueKind.Array;
            double[]? array = isList ? NumberText.ParseList($"{field.Value}") : StoredArray(field.Value, bytes);
            if (array is [_, _, ..])
            {
                AddArray(field.Name, array, perAtom: Holds(field.Name, "force") || array.Length == draft.Atoms.Count);
            }
            else if (array is not null || field.Value.ValueKind != JsonValueKind.Object)
            {
                RecordFields.Add(draft, field.Name, NumberText.Invariant(array is [var only] ? only : field.Value));
            }
        }
    }

    // ASE counts atoms from 0, and gives an internal coordinate as its value, or null, before its atoms.
    private void ReadConstraint(JsonElement constraint)
    {
        string kind = $"{constraint.GetProperty("name")}";
        JsonElement settings = constraint.GetProperty("kwargs");
        IEnumerable<JsonElement> Items(string name) =>
            settings.TryGetProperty(name, out JsonElement list) && list.ValueKind == JsonValueKind.Array
                ? list.EnumerateArray()
                : [];
        static string Atoms(JsonElement list) =>
            string.Join('-', NumberText.ParseList($"{list}")?.Select(i => i + 1) ?? []);
        static string Internal(JsonElement pair) =>
            pair.GetArrayLength() == 2 ? $"{Atoms(pair[1])}={pair[0]}".TrimEnd('=') : "";
        bool hasSums = WordsOf("bondcombos anglecombos dihedralcombos").SelectMany(Items).Any();
        IEnumerable<JsonElement> internals = WordsOf("bonds angles angles_deg dihedrals dihedrals_deg")
            .SelectMany(Items);
        IEnumerable<string> texts = kind switch
        {
            "FixAtoms" or "FixBondLengths" => Items("indices").Concat(Items("pairs")).Select(Atoms),
            "FixInternals" when !hasSums => internals.Select(Internal),
            _ => [""],
        };
        QdfConstraint?[] held = [.. texts.Select(QdfConstraint.Parse)];
        draft.Constraints.AddRange(held.OfType<QdfConstraint>());
        if (held is [] || held.Contains(null))
        {
            draft.Drop($"The constraint {Quote(kind)}", "only atoms, distances, angles and dihedrals are held");
        }
    }
}
