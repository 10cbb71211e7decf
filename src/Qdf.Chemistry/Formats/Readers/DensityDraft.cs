using Qdf.Chemistry.Densities;

namespace Qdf.Chemistry.Formats;

/// <summary>Gives a molecule the density that its record holds, if that can be its density.</summary>
internal static class DensityDraft
{
    public static Outcome Finish(QdfMolecule molecule, RawDensity raw, VoxelGrid? grid, MoleculeDraft draft)
    {
        Outcome Refuse(string cause) =>
            new(null, DataErrors.LeftOut(molecule.Id, DataErrors.InvalidDensity, cause, draft.At(0)));
        if (molecule.Atoms.Any(atom => atom.AtomicNumber > FreeAtom.Heaviest))
        {
            return Refuse($"Densities are read for the elements up to {Elements.Symbol(FreeAtom.Heaviest)}.");
        }

        DensityPoint[] points = DensitySampler.Draw(raw, molecule.Atoms);
        var survey = new DensitySurvey(raw, points, molecule);
        if (survey.Problem is { } cause)
        {
            return Refuse(cause);
        }

        if ((float)survey.Factor is not 1 and float factor)
        {
            draft.Warn(
                "densities per cubic Angstrom",
                "By their size the values are per cubic Angstrom, and are converted.",
                0
            );
            points = Array.ConvertAll(points, point => point with { Value = factor * point.Value });
            grid = grid is null ? null : grid with { Values = Array.ConvertAll(grid.Values, value => factor * value) };
        }

        var density = new QdfDensity(molecule.Atoms, survey.AtomElectrons, points)
        {
            Grid = draft.Context.Options.KeepsGrids ? grid : null,
        };
        return new Outcome(molecule with { Density = density }, null);
    }
}
