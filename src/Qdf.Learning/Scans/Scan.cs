using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Jobs;
using Qdf.Learning.Models;
using Qdf.Learning.Relaxation;

namespace Qdf.Learning.Scans;

internal sealed record ScanPoint(InternalCoordinate Coordinate, double Value, Relaxed Relaxed, bool IsSaddle = false);

/// <summary>
/// A relaxed scan. Each point that gets a lower structure hands it to both its neighbours, until none does, so the
/// result does not depend on a direction.
/// </summary>
/// <param name="Scanned">Two to four atoms.</param>
internal sealed record Scan(QdfConstraint Scanned, double? From = null, double? To = null, double? Step = null)
{
    private const int MostPoints = 3600;

    // In eV. A smaller gain is only better convergence.
    private const double LeastGain = 2e-3;

    public static readonly Relaxer Relaxer = new() { Aim = 0.005 };

    public async Task<ScanPoint[]> Run(Job job, QdfMolecule molecule)
    {
        var coordinate = new InternalCoordinate(molecule, Scanned.Atoms);
        QdfPoint[] x = molecule.Positions();
        (double[] values, bool isCircle) = Values(molecule, coordinate);
        Constraints[] held = Array.ConvertAll(values, value =>
            Constraints.Of(molecule, new QdfConstraint([.. Scanned.Atoms], value))
        );
        var best = new Relaxed?[values.Length];
        Random random = Randomness.For(0, Randomness.Purpose.Job);
        IEnumerable<int> Neighbours(int n) =>
            ((int[])[n - 1, n + 1])
                .Select(next => isCircle ? (next + values.Length) % values.Length : next)
                .Where(next => next != n && next >= 0 && next < values.Length);

        // Turning from the start never reaches the other isomer of a double bond, so the farthest point is a start too.
        Twist? twist = Twist.Of(molecule, coordinate);
        int[] byGap = [.. Enumerable.Range(0, values.Length).OrderBy(n => Math.Abs(coordinate.Gap(x, values[n])))],
            first = twist is null ? [byGap[0]] : [byGap[0], byGap[^1]];
        for ((QdfMolecule Start, int To)[] moves = [.. first.Select(n => (molecule, n))]; moves is not []; )
        {
            Relaxed[] ends = await Task.WhenAll(
                moves.Select(move =>
                    Relaxer.Run(job, move.Start.Shaken(random, 0.01, held[move.To].Frozen), held[move.To])
                )
            );
            SortedSet<int> improved = [];
            foreach ((int n, Relaxed end) in moves.Select(move => move.To).Zip(ends))
            {
                if (IsBetter(end, best[n]))
                {
                    best[n] = end;
                    improved.Add(n);
                }
            }

            moves = [.. improved.SelectMany(Neighbours, (n, next) => (best[n]!.Molecule, next))];
            job.Progress = best.Count(point => point is not null) / (best.Length + 1.0);
        }

        ScanPoint[] lowest = [.. values.Zip(best, (value, end) => new ScanPoint(coordinate, value, end!))];
        return twist is null
            ? lowest
            : await WithSaddles(lowest, isCircle, new HiddenSaddles(job, Constraints.Of(molecule), twist));
    }

    private static async Task<ScanPoint[]> WithSaddles(ScanPoint[] points, bool isCircle, HiddenSaddles hidden)
    {
        double round = Math.CopySign(360, points[^1].Value - points[0].Value);
        ScanPoint[] next = isCircle
            ? [.. points[1..], points[0] with { Value = points[0].Value + round }]
            : points[1..];
        ScanPoint?[] saddles = await Task.WhenAll(points.Zip(next, hidden.Between));
        return [.. points.Concat(saddles.OfType<ScanPoint>()).OrderBy(point => point.Value / round)];
    }

    private static bool IsBetter(Relaxed next, Relaxed? old) =>
        old is null || (!next.Collapsed && (old.Collapsed || next.Energy < old.Energy - LeastGain));

    private (double[] Values, bool IsCircle) Values(QdfMolecule molecule, InternalCoordinate coordinate)
    {
        const double Rounding = 1e-9;
        bool allRound = coordinate.IsDihedral && To is null;
        double usualStep =
            coordinate.IsDistance ? 0.1
            : coordinate.IsDihedral ? 10
            : 5;
        double from = From ?? (allRound ? -180 : coordinate.At(molecule.Positions())),
            to = To ?? (allRound ? from + 360 : throw Invalid(molecule, $"needs -To for its {coordinate}.")),
            step = Math.CopySign(Step ?? usualStep, to - from);

        // The last step may be shorter. A start that was left open is a whole number of steps from the end.
        double steps =
            From is null && !allRound ? Math.Round((to - from) / step) : Math.Ceiling(((to - from) / step) - Rounding);
        from = From is null && !allRound ? to - (steps * step) : from;
        if (steps + (allRound ? 0 : 1) is not (>= 1 and <= MostPoints))
        {
            throw Invalid(molecule, $"would have {steps + 1} points in steps of {step}. The limit is {MostPoints}.");
        }

        // A circle's end is its start.
        IEnumerable<double> values = Enumerable.Range(0, (int)steps).Select(n => Math.Round(from + (n * step), 9));
        return (
            [.. allRound ? values : values.Append(to)],
            coordinate.IsDihedral && Math.Abs(to - from) + Math.Abs(step) >= 360
        );
    }

    private static QdfException Invalid(QdfMolecule molecule, FormattableString cause) =>
        JobErrors.Of(molecule, JobErrors.InvalidScan, cause);
}
