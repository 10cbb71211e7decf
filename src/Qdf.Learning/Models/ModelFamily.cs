using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Models;

/// <summary>Why some settings cannot hold together, and their names.</summary>
internal sealed record SettingConflict(string Cause, params string[] Settings);

/// <summary>
/// All that sets one kind of model apart: its parameters, geometry, network, recipe and limits. It has no state.
/// </summary>
internal abstract class ModelFamily
{
    /// <summary>
    /// A model that pairs every point with every atom needs about 2 GB for this many pairs, as plain tensors.
    /// </summary>
    protected const long MaxPointAtomPairs = 6_000_000;

    /// <summary>Whether its network is a <see cref="FieldNetwork"/>, with orbitals and a density.</summary>
    public virtual bool HasField => true;

    /// <summary>Whether its network is an <see cref="EdgeNetwork"/>, which takes cells and can learn forces.</summary>
    public virtual bool HasForces => false;

    /// <summary>Whether it can be trained on densities.</summary>
    public virtual bool LearnsDensities => false;

    /// <summary>Whether it can be trained on atomic charges.</summary>
    public virtual bool LearnsCharges => false;

    /// <summary>
    /// Whether its operations are too small to share, so that each thread takes whole molecules through them.
    /// </summary>
    public virtual bool SharesMolecules => false;

    /// <summary>The atoms of a batch whose activations stay in the processor's cache during prediction.</summary>
    public virtual int BatchAtoms => 1024;

    /// <summary>
    /// About how many training molecules the element terms are fitted to. Stored runs depend on it, as they fit again.
    /// </summary>
    public virtual int MostFitted => int.MaxValue;

    /// <summary>How its weights are learned in other coordinates than those stored, if they are.</summary>
    public virtual BasisWhitening? Whitening(QdfSettings settings) => null;

    public abstract IReadOnlyList<ParameterSpec> Parameters(Architecture architecture);

    /// <summary>Where in space it looks at a molecule.</summary>
    public abstract QdfPoint[] Points(QdfMolecule molecule, QdfSettings settings);

    /// <param name="whitening">While training, what <see cref="Whitening"/> measured.</param>
    public abstract Network Build(
        Architecture architecture,
        IKernels kernels,
        WeightTensors weights,
        WeightTensors? whitening
    );

    /// <param name="architecture">With the epochs chosen.</param>
    public abstract Recipe RecipeFor(Architecture architecture, int stepsPerEpoch);

    /// <summary>
    /// For a user who left them open. Larger data sets take fewer passes, so that time grows slower than their size.
    /// </summary>
    /// <param name="richLabels">Whether there are forces or densities to learn.</param>
    public virtual (int Epochs, int BatchSize) Schedule(int molecules, long atoms, bool richLabels) =>
        (
            (int)Math.Clamp(10 * Math.Round(5 * Math.Pow(molecules / 12_000.0, -0.4)), 10, 300),
            molecules switch
            {
                < 4000 => 16,
                < 50_000 => 32,
                _ => 64,
            }
        );

    /// <summary>The places of the structures whose energies a ConformerWeight compares with each other.</summary>
    public virtual IEnumerable<int[]> Comparable(IReadOnlyList<QdfMolecule> molecules) =>
        Enumerable
            .Range(0, molecules.Count)
            .GroupBy(m => (GraphHash.Of(molecules[m]), molecules[m].Charge))
            .Select(conformers => conformers.ToArray());

    public virtual int MaxAtoms(QdfSettings settings) => int.MaxValue;

    public virtual SettingConflict? FindConflict(QdfSettings settings) => null;
}
