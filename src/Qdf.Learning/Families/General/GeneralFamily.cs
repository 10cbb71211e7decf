using Qdf.Chemistry;
using Qdf.Learning.Families.Polar;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using static Qdf.Learning.Models.ParameterSpec;

namespace Qdf.Learning.Families.General;

/// <summary>The preset General: Polar with d and f functions, bounded features, atomic charges and D3.</summary>
internal sealed class GeneralFamily : PolarFamily
{
    public override bool LearnsCharges => true;

    public override int MostFitted => 20_000;

    public override IReadOnlyList<ParameterSpec> Parameters(Architecture architecture)
    {
        (int n, int rounds) = (architecture.Settings.Dimension, architecture.Settings.Rounds);
        int Channels(Harmonics shell) => shell.Channels(architecture.Settings);
        ParameterSpec[] Shell(Harmonics shell, int r) =>
            [
                .. r == 0 ? [] : new[] { Hidden($"W_twist_{shell.Name}.{r}", 3 * Channels(shell), n) },
                .. r == rounds - 1 ? [] : new[] { Hidden($"W_{shell.Name}.{r}", n, Channels(shell)) },
            ];
        ParameterSpec[] Round(int r) =>
            [
                .. Harmonics.All.SelectMany(shell => Shell(shell, r)),
                Matrix($"W_flow.{r}", n, 1).Times(0.1),
                Matrix($"W_ion.{r}", n, AtomicCharges.Outputs).Times(0.3),
                Matrix($"W_charge.{r}", 2, n).Times(2),
            ];
        IEnumerable<ParameterSpec> Trunk(IEnumerable<ParameterSpec> specs) =>
            specs.Select(spec => spec with { IsFrozen = architecture.Settings.Head is not null });
        ParameterSpec[] solvent = [Matrix("W_polarise", n, 1).Times(0.03), Matrix("W_radius", n, 1).Times(0.3)];
        return
        [
            .. Trunk([.. Embeddings(architecture), .. Rounds(architecture, first: 0, rounds)]),
            .. Linear("W_output", n, n, hidden: true),
            .. Trunk(Enumerable.Range(0, rounds).SelectMany(Round)),
            .. Rounds(architecture, first: rounds, architecture.AllRounds),
            .. architecture.Settings.Permittivity is null ? [] : solvent,
            .. Readouts(architecture),
        ];
    }

    public override Network Build(
        Architecture architecture,
        IKernels kernels,
        WeightTensors weights,
        WeightTensors? whitening
    ) =>
        architecture.Settings.Head is null
            ? new GeneralNetwork(architecture, kernels, weights)
            : new HeadNetwork(architecture, kernels, weights);

    // The points of a reaction or of a dimer's curve have different bonds, so the order of the ids decides.
    public override IEnumerable<int[]> Comparable(IReadOnlyList<QdfMolecule> molecules)
    {
        static IEnumerable<int> Composition(QdfMolecule molecule) =>
            molecule.Atoms.Select(atom => atom.AtomicNumber).Order().Prepend(molecule.Charge);

        for (int first = 0, end = 1; first < molecules.Count; first = end++)
        {
            int[] composition = [.. Composition(molecules[first])];
            while (end < molecules.Count && Composition(molecules[end]).SequenceEqual(composition))
            {
                end++;
            }

            yield return [.. Enumerable.Range(first, end - first)];
        }
    }

    public override SettingConflict? FindConflict(QdfSettings settings) =>
        settings switch
        {
            { FarCutoff: 0 } => new(
                "The preset General needs a FarCutoff of at least EdgeCutoff.",
                nameof(settings.FarCutoff)
            ),
            { Head: null } and not { HeadRounds: null, Permittivity: null } => new(
                "HeadRounds and Permittivity are those of a Head, which needs a name.",
                nameof(settings.HeadRounds),
                nameof(settings.Permittivity)
            ),
            _ => base.FindConflict(settings),
        };
}
