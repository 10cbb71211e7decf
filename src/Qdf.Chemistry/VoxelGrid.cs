namespace Qdf.Chemistry;

/// <summary>Values on a lattice whose three steps, in Å, may be skewed. The last index runs fastest.</summary>
internal sealed record VoxelGrid(QdfPoint Origin, QdfPoint[] Steps, int[] Counts, float[] Values)
{
    public double VoxelVolume => Math.Abs(Steps[0].Dot(Steps[1].Cross(Steps[2])));

    public QdfPoint Position(int n) =>
        Origin
        + (n / Counts[2] / Counts[1] * Steps[0])
        + (n / Counts[2] % Counts[1] * Steps[1])
        + (n % Counts[2] * Steps[2]);

    /// <summary>
    /// Whether a density goes on across opposite faces. A molecule's falls towards every face, while in a crystal it
    /// rises somewhere towards an atom of the next cell, and arrives at about its value on the other side.
    /// </summary>
    /// <param name="factor">What turns the values into electrons per Bohr³.</param>
    public bool WrapsAround(double factor)
    {
        // About 1.7 Å from a carbon.
        const double Noticeable = 0.002;
        bool Wraps(int stride, int count)
        {
            bool Rises(int face, int inner, int opposite) =>
                factor * Values[face] > Noticeable
                && Values[face] > 1.02 * Values[inner]
                && Values[opposite] / Values[face] is > 0.5f and < 5;
            bool AtEitherEnd(int first, int last) =>
                Rises(first, first + stride, last) || Rises(last, last - stride, first);
            IEnumerable<int> face = Enumerable
                .Range(0, Values.Length / count)
                .Select(n => (n / stride * stride * count) + (n % stride));
            return count > 2 && face.Any(first => AtEitherEnd(first, first + ((count - 1) * stride)));
        }

        return Wraps(Counts[1] * Counts[2], Counts[0]) || Wraps(Counts[2], Counts[1]) || Wraps(1, Counts[2]);
    }

    /// <summary>
    /// The eight voxels around a point, with their shares in a linear interpolation. None outside the lattice.
    /// </summary>
    public IEnumerable<(int Voxel, double Share)> Around(QdfPoint point)
    {
        QdfPoint Normal(int axis) => Steps[(axis + 1) % 3].Cross(Steps[(axis + 2) % 3]);
        double[] place =
        [
            .. Enumerable.Range(0, 3).Select(axis => Normal(axis).Dot(point - Origin) / Normal(axis).Dot(Steps[axis])),
        ];
        bool inside = place.Zip(Counts).All(entry => entry.First >= 0 && entry.First < entry.Second - 1);
        for (int corner = 0; inside && corner < 8; corner++)
        {
            (int voxel, double share) = (0, 1);
            for (int axis = 0; axis < 3; axis++)
            {
                int index = (int)place[axis] + ((corner >> axis) & 1);
                (voxel, share) = ((voxel * Counts[axis]) + index, share * (1 - Math.Abs(place[axis] - index)));
            }

            yield return (voxel, share);
        }
    }
}
