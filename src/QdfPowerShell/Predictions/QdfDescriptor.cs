using System.Collections.ObjectModel;
using System.Globalization;
using Newtonsoft.Json;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;

namespace QdfPowerShell.Predictions;

/// <summary>A molecule as a model sees it: the pooled last layer of the energy functional.</summary>
public sealed class QdfDescriptor : MoleculeResult, IHasMolecule
{
    internal QdfDescriptor(QdfMolecule molecule, float[] values, DomainFaults flags)
        : base(molecule) => (Molecule, Values, Flags) = (molecule, new Vector(values), flags);

    public string Id => Molecule.Id;

    public IReadOnlyList<float> Values { get; }

    public bool OutOfDomain => Flags != DomainFaults.None;

    public DomainFaults Flags { get; }

    [JsonIgnore]
    public new QdfMolecule Molecule { get; }

    public override string ToString() => Id;

    /// <summary>Export-Csv writes an array as its type name, and this as its numbers.</summary>
    private sealed class Vector(float[] values) : ReadOnlyCollection<float>(values)
    {
        public int Length => Count;

        public override string ToString() => string.Join(' ', this.Select(value => value.ToString(CultureInfo.InvariantCulture)));
    }
}
