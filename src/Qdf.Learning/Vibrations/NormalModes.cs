using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Vibrations;

/// <param name="Frequency">In cm⁻¹, and negative if it is imaginary.</param>
/// <param name="Motion">One vector an atom, together of length 1.</param>
/// <param name="Intensity">In the infrared, in km/mol, if the model gives a dipole.</param>
internal sealed record NormalMode(double Frequency, QdfPoint[] Motion, double? Intensity);

/// <summary>Harmonic modes from central differences of the forces.</summary>
internal static class NormalModes
{
    // In Å. Rounding in the forces would show below it, and anharmonicity above.
    private const double Displacement = 0.01;

    // Of a dipole that changes by 1 e over a mass of 1 Da.
    private const double KilometresPerMole = 974.88;

    private static readonly QdfPoint[] Axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    /// <summary>By rising frequency.</summary>
    /// <param name="moving">The atoms that are not frozen.</param>
    /// <param name="rigid">The motions of the whole that are no vibrations.</param>
    public static async Task<NormalMode[]> Of(Job job, QdfMolecule molecule, int[] moving, List<QdfPoint[]> rigid)
    {
        int size = 3 * moving.Length;
        if (size == rigid.Count)
        {
            return [];
        }

        // Everything is in mass-weighted coordinates of the moving atoms.
        double[] masses = molecule.Masses(),
            roots = [.. moving.SelectMany(atom => Axes.Select(_ => Math.Sqrt(masses[atom])))];
        double[] Components(QdfPoint[] vectors) => [.. QdfPoint.ToComponents(moving.Select(atom => vectors[atom]))];
        double[] hessian = new double[size * size];
        (double before, int done) = (job.Progress, 0);
        async Task<QdfPoint?> FillRow(int row)
        {
            (QdfPoint[] stiffness, QdfPoint? dipole) = await Slopes(job, molecule, moving[row / 3], Axes[row % 3]);
            foreach ((int column, double value) in Components(stiffness).Index())
            {
                hessian[(row * size) + column] = value / (roots[row] * roots[column]);
            }

            job.Progress = before + ((1 - before) * ++done / (size + 1));
            return 1 / roots[row] * dipole;
        }

        QdfPoint?[] dipoles = await Task.WhenAll(Enumerable.Range(0, size).Select(FillRow));
        double[] removed = [.. rigid.SelectMany(motion => Components(motion).Select((value, n) => value * roots[n]))];

        // On a thread of its own, since libtorch cannot be interrupted.
        (double[] values, double[] vectors) = Task.Run(() => Diagonalize(hessian, removed, size))
            .WaitAsync(job.Cancellation)
            .GetAwaiter()
            .GetResult();
        NormalMode Mode(double value, double[] vector)
        {
            var motion = new QdfPoint[molecule.AtomCount];
            foreach ((int atom, QdfPoint weighted) in moving.Zip(QdfPoint.FromComponents(vector)))
            {
                motion[atom] = 1 / Math.Sqrt(masses[atom]) * weighted;
            }

            motion.Add((1 / Math.Sqrt(motion.Dot(motion))) - 1, motion);
            double quantum = Physics.ReducedPlanck * Math.Sqrt(Math.Abs(value) / Physics.Dalton);
            QdfPoint? swing = dipoles[0] is null ? null : vector.Select((share, n) => share * dipoles[n]!.Value).Sum();
            double? intensity = KilometresPerMole * swing?.Dot(swing.Value);
            return new NormalMode(Math.Sign(value) * quantum / Physics.Wavenumber, motion, intensity);
        }

        return [.. values.Zip(vectors.Chunk(size), Mode).Take(size - rigid.Count)];
    }

    /// <summary>The translations, and the rotations about the axes given.</summary>
    public static List<QdfPoint[]> RigidMotions(QdfPoint[] x, QdfPoint[] axes) =>
        [
            .. Axes.Select(axis => Array.ConvertAll(x, _ => axis)),
            .. axes.Select(axis => Array.ConvertAll(x, position => axis.Cross(position - x[0]))),
        ];

    // How the gradient and the dipole change as one atom moves along an axis.
    private static async Task<(QdfPoint[], QdfPoint?)> Slopes(Job job, QdfMolecule molecule, int atom, QdfPoint axis)
    {
        QdfAtom Moved(double by) => molecule.Atoms[atom].At(molecule.Atoms[atom].Position + (by * axis));
        async Task<SurfacePoint> At(double by) =>
            await job.TryAt(molecule.AtomCount, () => molecule with { Atoms = molecule.Atoms.SetItem(atom, Moved(by)) })
            ?? throw job.NoAnswer(molecule);
        SurfacePoint[] ends = await Task.WhenAll(At(-Displacement), At(Displacement));
        const double Scale = 1 / (2 * Displacement);
        return (
            [.. ends[0].Forces.Zip(ends[1].Forces, (behind, ahead) => Scale * (behind - ahead))],
            Scale * (ends[1].Dipole - ends[0].Dipole)
        );
    }

    // The eigenvectors are rows. The removed motions are lifted above all others, and so come last.
    private static (double[] Values, double[] Vectors) Diagonalize(double[] hessian, double[] removed, int size)
    {
        TorchRuntime.Load();
        TorchRuntime.UseThreads(1);
        using var scope = NewDisposeScope();
        Tensor h = tensor(hessian, [size, size]);
        h = (h + h.t()) / 2;
        if (removed is not [])
        {
            Tensor basis = linalg.qr(tensor(removed, [removed.Length / size, size]).t()).Q;
            h -= basis.mm(basis.t().mm(h));
            h -= h.mm(basis).mm(basis.t());
            h += (1 + h.abs().sum(1).max()) * basis.mm(basis.t());
        }

        (Tensor values, Tensor vectors) = linalg.eigh(h, 'L');
        return (values.data<double>().ToArray(), vectors.t().contiguous().data<double>().ToArray());
    }
}
