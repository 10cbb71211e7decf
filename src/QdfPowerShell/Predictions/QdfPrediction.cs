using Newtonsoft.Json;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;

namespace QdfPowerShell.Predictions;

/// <summary>One predicted value of one molecule.</summary>
public sealed class QdfPrediction : MoleculeResult, IHasMolecule, IExportable
{
    internal QdfPrediction(
        QdfMolecule molecule,
        string target,
        double value,
        string? unit,
        double? reference,
        DomainFaults flags,
        string model
    )
        : base(molecule) =>
        (Molecule, Target, Value, Unit, Reference, Flags, Model) = (
            molecule,
            target,
            value,
            unit,
            reference,
            flags,
            model
        );

    public string Id => Molecule.Id;

    public string Target { get; }

    public double Value { get; }

    /// <summary>The unit of the value, the reference, the error and the uncertainty. Null when it is unknown.</summary>
    public string? Unit { get; }

    /// <summary>The molecule's label. Null when it has none, or none that converts into <see cref="Unit"/>.</summary>
    public double? Reference { get; }

    public double? Error => Value - Reference;

    public int AtomCount => Molecule.AtomCount;

    public bool OutOfDomain => Flags != DomainFaults.None;

    public DomainFaults Flags { get; }

    /// <summary>The name that the model was given by, or its preset.</summary>
    public string Model { get; }

    /// <summary>Null in the gas.</summary>
    public string? Solvent { get; internal init; }

    [JsonIgnore]
    public new QdfMolecule Molecule { get; }

    /// <summary>Half of a 90% interval around <see cref="Value"/>. Null for a model that was not calibrated.</summary>
    public double? Uncertainty { get; internal init; }

    /// <summary>The file and line that the molecule came from.</summary>
    public SourceLocation? Source => Molecule.Source;

    /// <summary>
    /// One vector an atom, in <see cref="Unit"/> per Å. Null unless they were asked for and this target has them.
    /// </summary>
    public IReadOnlyList<QdfPoint>? Forces { get; internal init; }

    /// <summary>
    /// Nine values, row by row, in <see cref="Unit"/> per Å³; tension is positive. Null without forces or a volume.
    /// </summary>
    public IReadOnlyList<double>? Stress { get; internal init; }

    /// <summary>One for each atom, in e. Null unless the model learned them with this target.</summary>
    public IReadOnlyList<double>? Charges { get; internal init; }

    /// <summary>
    /// Over the components of <see cref="Forces"/>, against the molecule's own. Null unless both are there.
    /// </summary>
    public double? ForceMae { get; internal init; }

    /// <inheritdoc cref="ForceMae"/>
    public double? ForceRmse { get; internal init; }

    QdfMolecule IExportable.Structure => Molecule;

    // Under a name of its own, so that the molecule's label of the target survives.
    IEnumerable<ResultColumn> IExportable.Columns =>
        [
            ResultColumn.Of($"Predicted{Target}", Value, Unit),
            ResultColumn.Of($"{Target}Uncertainty", Uncertainty, Unit),
            .. ResultColumn.Solvent(Solvent),
            ResultColumn.Flags(Flags),
        ];

    public override string ToString() => FormattableString.Invariant($"{Id}: {Target} = {Value:G7} {Unit}").TrimEnd();
}
