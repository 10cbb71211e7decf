namespace Qdf.Learning.Fields;

internal static class Offsets
{
    /// <summary>Where each item starts when they are laid end to end, followed by the total.</summary>
    public static int[] Of<T>(IReadOnlyList<T> items, Func<T, int> size)
    {
        int[] starts = new int[items.Count + 1];
        for (int i = 0; i < items.Count; i++)
        {
            starts[i + 1] = checked(starts[i] + size(items[i]));
        }

        return starts;
    }
}
