using Qdf.Chemistry;
using Qdf.Chemistry.Densities;
using Qdf.Chemistry.Formats;
using Qdf.Learning;

namespace QdfPowerShell.Fields;

/// <summary>The density of a molecule's own cube file between its voxels, to draw beside a model's.</summary>
internal static class CubeDensity
{
    /// <summary>
    /// Cores are too sharp to interpolate, so only the ratio to spherical atoms is. NaN outside the cube.
    /// </summary>
    public static double[] At(
        QdfMolecule molecule,
        FieldQuantity quantity,
        QdfPoint[] points,
        IReporter reporter,
        CancellationToken cancellation
    )
    {
        // Molecules keep only a sample of their cube.
        VoxelGrid grid = (
            quantity is FieldQuantity.Density or FieldQuantity.DeformationDensity && File.Exists(molecule.Source?.Path)
                ? MoleculeFiles
                    .Read(molecule.Source.Path, new ReadOptions { KeepsGrids = true }, reporter, cancellation)
                    .FirstOrDefault(again => again.Density?.Hash == molecule.Density!.Hash)
                    ?.Density!.Grid
                : null
        )
            ?? throw new QdfException(
                LearningErrors.DensityUnavailable,
                $"Without a model, only the Density and DeformationDensity of '{molecule.Id}' can be drawn, "
                    + "and only from a cube file of its own."
            );

        AtomShell[][] atoms =
        [
            .. molecule.Atoms.Zip(molecule.Density!.AtomElectrons, (atom, count) =>
                FreeAtom.Of(atom.AtomicNumber, count)
            ),
        ];
        double Free(QdfPoint point) =>
            1e-9
            + Enumerable
                .Range(0, atoms.Length)
                .Sum(i => atoms[i].Density(molecule.Atoms[i].Position.SquaredDistanceTo(point)));

        Dictionary<int, double> ratios = [];
        double Ratio(int voxel) =>
            ratios.TryGetValue(voxel, out double known)
                ? known
                : ratios[voxel] = grid.Values[voxel] / Free(grid.Position(voxel));
        return Array.ConvertAll(points, point =>
            Free(point)
            * (
                grid.Around(point).Select(corner => corner.Share * Ratio(corner.Voxel)).DefaultIfEmpty(double.NaN).Sum()
                - (quantity == FieldQuantity.Density ? 0 : 1)
            )
        );
    }
}
