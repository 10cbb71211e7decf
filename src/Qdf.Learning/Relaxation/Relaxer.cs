using Qdf.Chemistry;
using Qdf.Learning.Prediction;

namespace Qdf.Learning.Relaxation;

/// <summary>Relaxes many structures side by side, with one shared prediction a step.</summary>
internal sealed class Relaxer(EnergySurface surface, RelaxationLimits limits)
{
    /// <summary>
    /// In input order, each as soon as it and those before it have finished. Null where the start has no finite energy.
    /// </summary>
    /// <param name="progress">Hears after each step how many have finished.</param>
    public IEnumerable<Descent?> Run(
        Predictor predictor,
        IReadOnlyList<QdfMolecule> molecules,
        Action<int> progress,
        CancellationToken cancellation
    )
    {
        Descent?[] descents = Array.ConvertAll(
            surface.At(predictor, [.. molecules.Select(molecule => molecule.WithoutDerivatives())], cancellation),
            start => start is null ? null : new Descent(start, limits)
        );
        Descent[] active = [.. descents.OfType<Descent>().Where(descent => !descent.IsFinished)];
        foreach (Descent? next in descents)
        {
            while (next is { IsFinished: false })
            {
                Step(predictor, active, cancellation);
                active = Array.FindAll(active, descent => !descent.IsFinished);
                progress(descents.Length - active.Length);
            }

            yield return next;
        }
    }

    private void Step(Predictor predictor, Descent[] active, CancellationToken cancellation)
    {
        // A collapsing cell may become too dense for the model, which counts as a step too far.
        var proposals = new QdfMolecule?[active.Length];
        predictor.Team.For(active.Length, m =>
            proposals[m] = active[m].Propose() is var next && predictor.Check(next) is null ? next : null
        );
        var found = new Queue<SurfacePoint?>(surface.At(predictor, [.. proposals.OfType<QdfMolecule>()], cancellation));
        foreach ((Descent descent, QdfMolecule? proposal) in active.Zip(proposals))
        {
            descent.Learn(proposal is null ? null : found.Dequeue());
        }
    }
}
