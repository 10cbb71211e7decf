using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Jobs;
using Qdf.Learning.Relaxation;

namespace Qdf.Learning.Scans;

/// <summary>
/// Between two points of a torsion scan a nitrogen can flip, and so pass the top of the barrier unseen. That top lies
/// on the path along which the bond twists steadily from one point to the other.
/// </summary>
internal sealed class HiddenSaddles(Job job, Constraints own, Twist twist)
{
    // In degrees.
    private const double Flip = 30,
        TwistStep = 10;

    // In eV.
    private const double LeastHidden = 0.02;

    /// <summary>Null if nothing is hidden between these neighbours.</summary>
    public async Task<ScanPoint?> Between(ScanPoint first, ScanPoint second)
    {
        double jump = Lead(second.Relaxed) - Lead(first.Relaxed),
            span = second.Value - first.Value + jump;
        if (Math.Abs(jump) < Flip)
        {
            return null;
        }

        // The lone pair passes on one side from the first point, and on the other from the second.
        Relaxed?[] tops = await Task.WhenAll(Top(first.Relaxed, span), Top(second.Relaxed, -span));
        Relaxed? top = tops.OfType<Relaxed>().MinBy(each => each.Energy);
        if (top is null || top.Energy < Math.Max(first.Relaxed.Energy, second.Relaxed.Energy) + LeastHidden)
        {
            return null;
        }

        double dihedral = first.Value - first.Coordinate.Gap(top.Molecule.Positions(), first.Value);
        return new ScanPoint(first.Coordinate, Math.Round(dihedral, 1), top, IsSaddle: true);
    }

    private async Task<Relaxed?> Top(Relaxed start, double span)
    {
        int steps = (int)Math.Ceiling(Math.Abs(span) / TwistStep);
        List<Relaxed> path = [start];
        while (path.Count <= steps)
        {
            path.Add(await Twisted(path[^1], span / steps));
        }

        int top = path.Index().MaxBy(each => each.Item.Energy).Index;
        if (top == 0 || top == steps || path.Exists(point => point.Collapsed))
        {
            return null;
        }

        // The vertex of a parabola through the highest three.
        double rise = path[top].Energy - path[top - 1].Energy,
            fall = path[top].Energy - path[top + 1].Energy;
        return await Twisted(path[top], span / steps * (rise - fall) / (rise + fall) / 2);
    }

    private Task<Relaxed> Twisted(Relaxed from, double degrees) =>
        Scan.Relaxer.Run(
            job,
            from.Molecule,
            own with
            {
                Held = [.. own.Held, (twist, twist.At(from.Molecule.Positions()) + degrees)],
            }
        );

    private double Lead(Relaxed relaxed) => twist.Lead(relaxed.Molecule.Positions());
}
