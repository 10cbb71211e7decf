using Qdf.Chemistry;

namespace Qdf.Learning.Relaxation;

/// <summary>One vector an atom, as a single long vector.</summary>
internal static class Displacements
{
    public static double Dot(this QdfPoint[] a, QdfPoint[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i].Dot(b[i]);
        }

        return sum;
    }

    /// <summary>In place.</summary>
    public static void Add(this QdfPoint[] a, double factor, QdfPoint[] b)
    {
        for (int i = 0; i < a.Length; i++)
        {
            a[i] += factor * b[i];
        }
    }

    public static double Longest(this QdfPoint[] a) => Math.Sqrt(a.Max(vector => vector.Dot(vector)));
}
