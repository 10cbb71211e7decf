using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Kernels;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Models;

/// <summary>All that defines a model besides its weights. It needs no libtorch until it builds a network.</summary>
internal sealed class Architecture
{
    private readonly int[] _elementIndex = new int[Chemistry.Elements.Count + 1];
    private readonly int _maxAtoms;

    public Architecture(
        ModelFamily family,
        QdfSettings settings,
        IReadOnlyList<string> elements,
        IReadOnlyList<QdfTarget> targets
    )
    {
        (Family, Settings, Elements, Targets) = (family, settings, elements, targets);
        _maxAtoms = family.MaxAtoms(settings);
        int? First(Func<QdfTarget, bool> has) =>
            targets.Index().Where(entry => has(entry.Item)).Min(entry => (int?)entry.Index);
        (ForceTarget, DensityTarget) = (First(target => target.HasForces), First(target => target.IsDensity));
        Array.Fill(_elementIndex, -1);
        foreach ((int index, string element) in elements.Index())
        {
            _elementIndex[Chemistry.Elements.AtomicNumber(element)] = index;
        }
    }

    public ModelFamily Family { get; }

    public QdfSettings Settings { get; }

    public IReadOnlyList<string> Elements { get; }

    public IReadOnlyList<QdfTarget> Targets { get; }

    /// <summary>The index of the one target whose derivatives are forces and stress, if there is one.</summary>
    public int? ForceTarget { get; }

    public int? DensityTarget { get; }

    /// <summary>With those of a head.</summary>
    public int AllRounds => Settings.Rounds + (Settings.Head is null ? 0 : Settings.HeadRounds ?? 1);

    public bool HasCharges => Targets.Any(target => target.HasCharges);

    public RowKey[] TargetRows => [.. Targets.Select(target => new RowKey(Target: target.Name.ToUpperInvariant()))];

    public RowKey[] ElementRows => [.. Elements.Select(element => new RowKey(element))];

    public IReadOnlyList<ParameterSpec> Specs => Family.Parameters(this);

    public BasisWhitening? Whitening => Family.Whitening(Settings);

    public Network Build(IKernels kernels, WeightTensors weights, WeightTensors? whitening = null) =>
        Family.Build(this, kernels, weights, whitening);

    /// <summary>Why this model cannot take the molecule, or null.</summary>
    public QdfException? Check(QdfMolecule molecule)
    {
        foreach (QdfAtom atom in molecule.Atoms)
        {
            if (_elementIndex[atom.AtomicNumber] < 0)
            {
                IEnumerable<string> unknown = molecule.Atoms.Select(other => other.Element).Except(Elements);
                return new QdfException(
                    LearningErrors.ElementNotInModel,
                    $"'{molecule.Id}' contains {string.Join(", ", unknown)}, which the model never saw. "
                        + $"It knows {string.Join(", ", Elements)}; Start-QdfTraining -InitialModel teaches it more.",
                    molecule.Source
                );
            }
        }

        if (molecule.Cell is not null && (DensityTarget is not null || Settings.Permittivity is not null))
        {
            return new QdfException(
                DataErrors.PeriodicCell,
                $"'{molecule.Id}' is periodic, and a model "
                    + $"{(DensityTarget is null ? "in a solvent" : "with a density")} takes no cell.",
                molecule.Source
            );
        }

        if (molecule.Cell is not null && !Family.HasForces)
        {
            return new QdfException(
                DataErrors.PeriodicCell,
                $"'{molecule.Id}' is periodic, and the preset {Settings.Preset} takes no cell. Use a Polar model, "
                    + "or Import-QdfDataset -AsMolecule for a lone molecule in a box.",
                molecule.Source
            );
        }

        // Readers check this too, but scripts and simulations make their own structures.
        if (Crowding.Describe(molecule) is { } crowding)
        {
            return new QdfException(
                DataErrors.LimitExceeded,
                $"'{molecule.Id}' is too dense. {crowding}",
                molecule.Source
            );
        }

        return molecule.AtomCount <= _maxAtoms
            ? null
            : new QdfException(
                LearningErrors.MoleculeTooLarge,
                $"'{molecule.Id}' has {molecule.AtomCount} atoms. "
                    + $"The memory of preset {Settings.Preset} grows with their square, "
                    + $"so it takes at most {_maxAtoms}; Pair has no such limit.",
                molecule.Source
            );
    }

    /// <summary>Whether the molecule has forces or stress that are labels for this model.</summary>
    public bool LearnsDerivativesOf(QdfMolecule molecule) =>
        ForceTarget is int t && molecule.HasDerivativesOf(Targets[t].Name);

    /// <summary>For each atom, the index of its element.</summary>
    public int[] ElementsOf(QdfMolecule molecule)
    {
        if (Check(molecule) is { } problem)
        {
            throw problem;
        }

        int[] elements = new int[molecule.AtomCount];
        for (int i = 0; i < elements.Length; i++)
        {
            elements[i] = _elementIndex[molecule.Atoms[i].AtomicNumber];
        }

        return elements;
    }

    /// <summary>The part of a target that its element terms give.</summary>
    public double Baseline(QdfTarget target, QdfMolecule molecule)
    {
        double sum = 0;
        for (int i = 0; i < molecule.AtomCount && !target.ElementTerms.IsEmpty; i++)
        {
            sum += target.ElementTerms[_elementIndex[molecule.Atoms[i].AtomicNumber]];
        }

        return target.GrowsWithSize ? sum : sum / molecule.AtomCount;
    }
}
