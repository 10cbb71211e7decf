using System.Collections;
using System.Collections.Immutable;
using System.Globalization;
using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;

namespace QdfPowerShell.Commands;

/// <summary>Makes a molecule again from an object that has only its properties.</summary>
internal static class MoleculeCopy
{
    public static QdfMolecule Restore(PSObject copy)
    {
        string id = Get(copy, nameof(QdfMolecule.Id))?.ToString() ?? throw Invalid("it has no Id");
        try
        {
            QdfAtom[] atoms = Get(copy, nameof(QdfMolecule.Atoms)) is IEnumerable items and not string
                ? [.. items.Cast<object?>().Select(Atom)]
                : [];
            var molecule = new QdfMolecule(id, atoms is [] ? throw Invalid($"'{id}' has no list of atoms") : [.. atoms])
            {
                Properties = Table(copy, nameof(QdfMolecule.Properties), Number),
                Units = Table(copy, nameof(QdfMolecule.Units), unit => $"{unit}"),
                Split = LanguagePrimitives.ConvertTo<DataSplit?>(Get(copy, nameof(QdfMolecule.Split))),
                Charge = LanguagePrimitives.ConvertTo<int>(Get(copy, nameof(QdfMolecule.Charge))),
                Multiplicity = LanguagePrimitives.ConvertTo<int?>(Get(copy, nameof(QdfMolecule.Multiplicity))),
                ImplicitHydrogens = LanguagePrimitives.ConvertTo<int>(Get(copy, nameof(QdfMolecule.ImplicitHydrogens))),
                Cell = Get(copy, nameof(QdfMolecule.Cell)) is { } cell ? Cell(PSObject.AsPSObject(cell)) : null,
                Forces = List(Get(copy, nameof(QdfMolecule.Forces)), Point),
                Stress = List(Get(copy, nameof(QdfMolecule.Stress)), Number),
                EnergyLabel = Get(copy, nameof(QdfMolecule.EnergyLabel))?.ToString(),
                Density = Get(copy, nameof(QdfMolecule.Density)) as QdfDensity,
                AtomProperties = Table(copy, nameof(QdfMolecule.AtomProperties), values => List(values, Number) ?? []),
                Smiles = Get(copy, nameof(QdfMolecule.Smiles))?.ToString(),
                TextProperties = Table(copy, nameof(QdfMolecule.TextProperties), text => $"{text}"),
                Velocities = List(Get(copy, nameof(QdfMolecule.Velocities)), Point),
                Constraints = List(Get(copy, nameof(QdfMolecule.Constraints)), Constraint) ?? [],
            };
            return molecule.FindMisfit() is { } misfit ? throw Invalid(misfit) : molecule;
        }
        catch (Exception error) when (error is PSInvalidCastException or ArgumentException)
        {
            throw Invalid(error.Message.TrimEnd('.'));
        }
    }

    private static object? Get(PSObject copy, string name) => Unwrap(copy.Properties[name]?.Value);

    private static object? Unwrap(object? value) =>
        value is PSObject { BaseObject: not PSCustomObject } wrapper ? wrapper.BaseObject : value;

    private static ImmutableArray<T>? List<T>(object? list, Func<object?, T> convert) =>
        Unwrap(list) switch
        {
            null => null,
            IEnumerable items and not string => [.. items.Cast<object?>().Select(convert)],
            _ => throw Invalid("an array has become text, as it does when too little depth is serialised"),
        };

    private static string[] WordsOf(string text) =>
        text.Split([' ', ',', '(', ')'], StringSplitOptions.RemoveEmptyEntries);

    private static QdfPoint Point(object? item)
    {
        PSObject point = PSObject.AsPSObject(item ?? "");
        object?[] parts = point.BaseObject is string text
            ? [.. WordsOf(text)]
            : [Get(point, "X"), Get(point, "Y"), Get(point, "Z")];
        return parts is [var x, var y, var z]
            ? new QdfPoint(Number(x), Number(y), Number(z))
            : throw Invalid("a vector lacks X, Y or Z");
    }

    private static QdfConstraint Constraint(object? item)
    {
        PSObject constraint = PSObject.AsPSObject(item ?? "");
        if (constraint.BaseObject is string text)
        {
            return QdfConstraint.Parse(text) ?? throw Invalid($"'{text}' is not a constraint");
        }

        int[] atoms = [.. List(Get(constraint, nameof(QdfConstraint.Atoms)), atom => (int)Number(atom)) ?? []];
        return new QdfConstraint(atoms, Get(constraint, nameof(QdfConstraint.Value)) is { } held ? Number(held) : null);
    }

    private static QdfCell Cell(PSObject cell)
    {
        if (cell.BaseObject is string text)
        {
            return WordsOf(text) is { Length: 12 } words
                ? QdfCell.From([.. words[..9].Select(Number)], [.. words[9..].Select(flag => flag == "T")])
                : throw Invalid("its cell is not three edges and three flags");
        }

        QdfPoint Edge(string name) => Point(Get(cell, name));
        bool Repeats(string name) =>
            Get(cell, $"Periodic{name}") as bool? ?? throw Invalid($"its cell lacks Periodic{name}");
        return new QdfCell(Edge("A"), Edge("B"), Edge("C"), Repeats("A"), Repeats("B"), Repeats("C"));
    }

    // Depending on the depth of serialisation, an atom arrives with its properties or as its text.
    private static QdfAtom Atom(object? item)
    {
        PSObject atom = PSObject.AsPSObject(item ?? "");
        object?[] parts = atom.BaseObject is string text
            ? [.. text.Split(' ')]
            :
            [
                Get(atom, nameof(QdfAtom.Element)),
                Get(atom, nameof(QdfAtom.X)),
                Get(atom, nameof(QdfAtom.Y)),
                Get(atom, nameof(QdfAtom.Z)),
            ];
        return parts is [string element, var x, var y, var z]
            ? new QdfAtom(Elements.AtomicNumber(element), Number(x), Number(y), Number(z))
            : throw Invalid("an atom lacks Element, X, Y or Z");
    }

    private static double Number(object? value) =>
        NumberText.TryParse(
            Convert.ToString(value is PSObject wrapper ? wrapper.BaseObject : value, CultureInfo.InvariantCulture),
            out double number
        ) && double.IsFinite(number)
            ? number
            : throw Invalid($"'{value}' is not a finite number");

    private static LabelDictionary<T> Table<T>(PSObject copy, string name, Func<object?, T> convert) =>
        LabelDictionary.Of(
            Get(copy, name) switch
            {
                null => [],
                IDictionary table => table
                    .Keys.Cast<object>()
                    .Select(key => KeyValuePair.Create($"{key}", convert(table[key]))),
                PSObject table => table.Properties.Select(property =>
                    KeyValuePair.Create(property.Name, convert(property.Value))
                ),
                _ => throw Invalid($"its {name} are not a table"),
            }
        );

    private static QdfException Invalid(string cause) =>
        new(DataErrors.InvalidInput, $"The object cannot serve as a molecule: {cause}.");
}
