using Newtonsoft.Json;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;

namespace QdfPowerShell.Predictions;

/// <summary>A molecule as a model sees it: the pooled last layer of the energy functional.</summary>
public sealed class QdfDescriptor : MoleculeResult, IHasMolecule
{
    internal QdfDescriptor(QdfMolecule molecule, float[] values, DomainFaults flags)
        : base(molecule) => (Molecule, Values, Flags) = (molecule, new ValueList<float>(values), flags);

    public string Id => Molecule.Id;

    public IReadOnlyList<float> Values { get; }

    public bool OutOfDomain => Flags != DomainFaults.None;

    public DomainFaults Flags { get; }

    [JsonIgnore]
    public new QdfMolecule Molecule { get; }

    public override string ToString() => Id;
}
