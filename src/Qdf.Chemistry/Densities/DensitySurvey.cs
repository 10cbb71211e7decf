using System.Collections.Immutable;
using static System.FormattableString;

namespace Qdf.Chemistry.Densities;

/// <summary>
/// Holds a file's values against spherical atoms. Files do not say whether they have the cores, nor even whether they
/// are a total density and not an orbital, a potential or one spin.
/// </summary>
internal sealed class DensitySurvey
{
    // In Å from a nucleus. Within the first a core is plain to see, and beyond the second it is gone.
    private const double PlainCore = 0.15,
        FaintCore = 0.25;

    private const double Reach = 4;
    private const int PointsCompared = 4096;

    private readonly QdfMolecule _molecule;
    private readonly double _ratio,
        _mismatch,
        _total;
    private readonly bool _coarse;

    public DensitySurvey(RawDensity raw, DensityPoint[] points, QdfMolecule molecule)
    {
        _molecule = molecule;
        (_ratio, _mismatch) = CompareOutsideCores(points[..Math.Min(points.Length, PointsCompared)]);
        Dictionary<int, (double Distance, double Value)> closest = ClosestToEachElement(raw);
        _coarse = closest.Count > 0 && closest.Values.All(entry => entry.Distance > FaintCore);
        bool HasCore(int number)
        {
            int judged =
                closest[number].Distance <= PlainCore ? number : closest.MinBy(entry => entry.Value.Distance).Key;
            (double distance, double value) = closest[judged];
            return Factor * value > 0.45 * FreeAtom.Of(judged, judged).Density(distance * distance);
        }

        int Electrons(int number, double stated) =>
            number <= 2 || HasCore(number) ? number
            : double.IsInteger(stated) && stated > 0 && stated < number ? (int)stated
            : FreeAtom.UsualValence(number);
        AtomElectrons =
        [
            .. molecule.Atoms.Select((atom, i) => Electrons(atom.AtomicNumber, raw.Charges.ElementAtOrDefault(i))),
        ];
        _total = Factor * Enumerable.Range(0, raw.Values.Length).Sum(n => raw.Volume(n) * raw.Values[n]);
    }

    public ImmutableArray<int> AtomElectrons { get; }

    /// <summary>
    /// What turns the values into electrons per Bohr³. Some programs write them per Å³, which is 6.7 times as much.
    /// </summary>
    public double Factor => _ratio is > 4.5 and < 10 ? Math.Pow(LengthUnits.AngstromsPerBohr, 3) : 1;

    /// <summary>Why this cannot be the density of the molecule, or null.</summary>
    public string? Problem
    {
        get
        {
            // Voxels miss or overrate a core, so only a smooth density has to add up closely.
            bool smooth = _molecule
                .Atoms.Zip(AtomElectrons)
                .All(atom => atom.First.AtomicNumber <= 2 || atom.Second < atom.First.AtomicNumber);
            double electrons = AtomElectrons.Sum() - _molecule.Charge;
            return (Factor * _ratio) switch
            {
                > 0.35 and < 0.65 when _mismatch < 0.6 =>
                    "It holds about half of the electrons, as the density of one spin does. Write the total density.",
                _ when !(Factor * _ratio is >= 0.65 and < 1.5 && _mismatch < 0.6) =>
                    "Its values are not a total electron density around these atoms. It may hold an orbital, "
                        + "a potential or a difference, have its lengths in another unit, "
                        + "or wrap around a periodic cell.",
                _ when _coarse => Invariant(
                    $"It has no point within {FaintCore} Angstrom of a nucleus. Use a finer grid."
                ),
                _ when smooth && Math.Abs(_total - electrons) > Math.Max(0.4, 0.02 * electrons) => Invariant(
                    $"It adds up to {_total:F1} electrons, and its atoms have {electrons} outside their cores. "
                )
                    + "Use a box that holds them all, state a charge such as charge=-1 in a comment line, "
                    + "or give each atom's valence electrons in its second column.",
                _ when _total < 0.6 * electrons => Invariant(
                    $"It adds up to {_total:F1} of {electrons} electrons, so it covers only a part of the molecule."
                ),
                _ => null,
            };
        }
    }

    // The ratio of the sums, and the share that is misplaced once that ratio is taken out.
    private (double Ratio, double Mismatch) CompareOutsideCores(DensityPoint[] points)
    {
        ImmutableArray<QdfAtom> atoms = _molecule.Atoms;
        AtomShell[][] free = [.. atoms.Select(atom => FreeAtom.Of(atom.AtomicNumber, atom.AtomicNumber))];
        bool InCore((int Atom, double Squared) entry) =>
            atoms[entry.Atom].AtomicNumber is > 2 and int number
            && Math.Sqrt(entry.Squared) < Math.Min(0.7, 0.6 * Elements.CovalentRadius(number));

        (var cells, var near) = (new CellList(atoms, Reach), new List<(int Atom, double Squared)>());
        List<(double Given, double Free)> pairs = [];
        foreach (DensityPoint point in points)
        {
            cells.FindNear(atoms[0].Position + point.Offset, near);
            if (!near.Exists(InCore))
            {
                pairs.Add(
                    (
                        point.Weight * point.Value,
                        point.Weight * near.Sum(entry => free[entry.Atom].Density(entry.Squared))
                    )
                );
            }
        }

        double expected = pairs.Sum(pair => pair.Free),
            ratio = pairs.Sum(pair => pair.Given) / expected;
        return (ratio, pairs.Sum(pair => Math.Abs((pair.Given / ratio) - pair.Free)) / expected);
    }

    private Dictionary<int, (double Distance, double Value)> ClosestToEachElement(RawDensity raw)
    {
        ImmutableArray<QdfAtom> heavy = [.. _molecule.Atoms.Where(atom => atom.AtomicNumber > 2)];
        Dictionary<int, (double Distance, double Value)> closest = heavy
            .DistinctBy(atom => atom.AtomicNumber)
            .ToDictionary(atom => atom.AtomicNumber, _ => (Reach, 0.0));
        (var cells, var near) = (new CellList(heavy, FaintCore), new List<(int Atom, double Squared)>());
        for (int n = 0; n < raw.Values.Length; n++)
        {
            cells.FindNear(raw.Position(n), near);
            foreach ((int atom, double squared) in near)
            {
                if (Math.Sqrt(squared) < closest[heavy[atom].AtomicNumber].Distance)
                {
                    closest[heavy[atom].AtomicNumber] = (Math.Sqrt(squared), raw.Values[n]);
                }
            }
        }

        return closest;
    }
}
