using System.Collections.Immutable;
using System.Text.RegularExpressions;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Training;

/// <summary>
/// The element terms and scale of one target, from the training molecules whose label is not suspect.
/// </summary>
internal sealed partial class TargetFit
{
    private readonly TrainingData _data;
    private readonly int _target;
    private readonly string[] _elements;
    private readonly int[] _rows;
    private readonly QdfMolecule[] _molecules;
    private readonly double[] _labels;
    private readonly ImmutableSortedDictionary<string, double> _atomEnergies;

    /// <param name="takesAtomEnergies">
    /// Whether the model gives lone atoms their labels exactly, so that they need no fit.
    /// </param>
    public TargetFit(
        TrainingData data,
        int target,
        string[] elements,
        IEnumerable<SuspectLabel> suspects,
        bool takesAtomEnergies
    )
    {
        (_data, _target, _elements) = (data, target, elements);
        HashSet<LabelledMolecule> wild =
        [
            .. suspects.Where(suspect => suspect.Target == target).Select(suspect => suspect.Example),
        ];
        LabelledMolecule[] atoms =
            takesAtomEnergies && target != data.DensityTarget
                ? [.. data.Train.Where(example => example.Molecule is { IsLoneAtom: true, Charge: 0 })]
                : [];
        atoms = atoms.Length < data.Train.Count ? atoms : [];
        _atomEnergies = atoms
            .GroupBy(atom => atom.Molecule.Atoms[0].Element, atom => atom.Labels[target])
            .ToImmutableSortedDictionary(states => states.Key, states => states.Min(), StringComparer.Ordinal);
        _rows =
        [
            .. Enumerable
                .Range(0, data.Train.Count)
                .Where(m => !wild.Contains(data.Train[m]) && !atoms.Contains(data.Train[m])),
        ];
        _molecules = Array.ConvertAll(_rows, m => data.Train[m].Molecule);
        _labels = Array.ConvertAll(_rows, m => data.Train[m].Labels[target]);
    }

    /// <summary>
    /// The target with element terms, and the spread that they leave as its scale. Under Auto, it grows with size if
    /// the numbers of the elements explain it clearly better than their shares do, or if all molecules have one size.
    /// </summary>
    public QdfTarget Describe(Pooling pooling)
    {
        (string name, string? unit) = _data.Targets[_target];
        (double[] Terms, double Spread) sum = FitAboveAtomEnergies(),
            mean = Fit(false).LeastSquares(_labels);
        bool seemsToGrow =
            sum.Spread < 0.85 * mean.Spread
            || _molecules.All(molecule => molecule.AtomCount == _molecules[0].AtomCount);
        bool grows =
            pooling == Pooling.Auto
                ? seemsToGrow && !IsOrbitalEnergy(name, sum.Spread / mean.Spread)
                : pooling == Pooling.Sum;
        (double[] terms, double spread) = grows ? sum : mean;

        // A handful of molecules can be fitted exactly, which says nothing about the next one.
        double range = _labels.Max() - _labels.Min();
        double scale = spread > 1e-7 * range ? spread : range / 10;
        return new QdfTarget(name, unit, grows) { ElementTerms = [.. terms], Scale = range > 0 ? scale : 1 };
    }

    /// <summary>The target with the energies of the lone atoms in this data, besides any that it inherited.</summary>
    public QdfTarget WithAtomEnergies(QdfTarget target) =>
        target.GrowsWithSize ? target with { AtomEnergies = target.AtomEnergies.SetItems(_atomEnergies) } : target;

    /// <summary>
    /// The root mean square of the force components. At minima and in perfect crystals the energies set a floor.
    /// </summary>
    public double TypicalForce(QdfTarget target)
    {
        double? square = _molecules
            .Where(molecule => molecule.HasDerivativesOf(target.Name))
            .SelectMany(molecule => molecule.Forces ?? [])
            .Average(force => (double?)force.Dot(force) / 3);
        return Math.Max(Math.Sqrt(square ?? 0), target.Scale / _molecules.Average(molecule => molecule.AtomCount));
    }

    /// <summary>What a model leaves of the labels.</summary>
    /// <param name="predict">The value for a training molecule, by its index.</param>
    public double[] Residuals(Func<int, double> predict) => [.. _rows.Zip(_labels, (m, label) => label - predict(m))];

    /// <summary>
    /// An inherited target, with element terms that take up the offset of another level of theory or of new elements,
    /// and the root mean square that is left. Old terms change only on clear evidence: a few molecules would fit their
    /// own noise.
    /// </summary>
    public (QdfTarget Target, double Spread) Shift(
        QdfTarget target,
        double[] residuals,
        IReadOnlyList<string> knownElements
    )
    {
        CompositionFit fit = Fit(target.GrowsWithSize);
        (double[] Terms, double Spread) all = fit.LeastSquares(residuals);
        (double[] Terms, double Spread) added = fit.LeastSquares(
            residuals,
            Array.ConvertAll(_elements, element => !knownElements.Contains(element))
        );

        // Each fitted term hides one molecule's error.
        int spare = residuals.Length - fit.Rank;
        double unbiased = spare >= 3 ? all.Spread * Math.Sqrt((double)residuals.Length / spare) : target.Scale / 2;
        (double[] shift, double spread) =
            !_data.Rules.SparesInitialModel || added.Spread > 2 * unbiased ? (all.Terms, unbiased) : added;
        QdfTarget shifted = target with
        {
            ElementTerms = [.. target.ElementTerms.Zip(shift, (term, change) => term + change)],
            AtomEnergies = target.AtomEnergies.ToImmutableSortedDictionary(
                atom => atom.Key,
                atom => atom.Value + shift[_elements.IndexOf(atom.Key)]
            ),
        };
        return (shifted, spread);
    }

    [GeneratedRegex("homo(?![a-z])|lumo|(?<gap>gap)(?![a-z])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OrbitalName();

    private CompositionFit Fit(bool growsWithSize) => new(_molecules, _elements, growsWithSize);

    // Where the formulas leave the terms open, they stay as close as they can to the lone atoms.
    private (double[] Terms, double Spread) FitAboveAtomEnergies()
    {
        CompositionFit fit = Fit(growsWithSize: true);
        double[] atoms = Array.ConvertAll(_elements, element => _atomEnergies.GetValueOrDefault(element));
        (double[] binding, double spread) = fit.LeastSquares([
            .. _labels.Zip(fit.Predict(atoms), (label, apart) => label - apart),
        ]);
        return ([.. binding.Zip(atoms, (term, atom) => term + atom)], spread);
    }

    // A small or narrow data set can mislead the fit, so the name counts unless the values rule it out. A gap_energy
    // that is negative, or that plainly grows, is a total energy from a Gaussian approximation potential.
    private bool IsOrbitalEnergy(string name, double spreadOfSumOverMean)
    {
        Match match = OrbitalName().Match(name);
        bool plainlyGrows = spreadOfSumOverMean < 0.2 && _molecules.Length > 3 * _elements.Length;
        bool ruledOut = plainlyGrows || (match.Groups["gap"].Success && _labels.Average() < 0);
        return match.Success && !(_data.Rules.ValuesOverruleOrbitalName && ruledOut);
    }
}
