using System.Numerics;

namespace Qdf.Chemistry.Smiles;

/// <summary>
/// The energy and gradient of <see cref="RoughTerms"/>, for atoms that have a fourth coordinate to pass each other in.
/// </summary>
/// <param name="Squeeze">How strongly the fourth coordinate is pulled to zero.</param>
/// <param name="Detailed">
/// Whether torsions, charges and hard contacts count. They would trap a structure that is still unfolding.
/// </param>
internal sealed record RoughField(RoughTerms Terms, float Squeeze, bool Detailed)
{
    public double Evaluate(Vector4[] x, Vector4[] gradient)
    {
        Array.Clear(gradient);
        double energy =
            Springs(x, gradient)
            + Contacts(x, gradient)
            + Volumes(x, gradient)
            + Torsions(Terms.StereoTorsions, x, gradient);
        for (int i = 0; i < x.Length; i++)
        {
            energy += Squeeze * x[i].W * x[i].W;
            gradient[i].W += 2 * Squeeze * x[i].W;
        }

        return energy + (Detailed ? Torsions(Terms.Torsions, x, gradient) : 0);
    }

    private static double Torsions(List<RoughTerms.Torsion> torsions, Vector4[] x, Vector4[] gradient)
    {
        // Keeps the angle defined while three atoms pass through a line.
        const float Softening = 0.01f;
        double energy = 0;
        foreach ((int a, int b, int c, int d, float v1, float v2, float v3) in torsions)
        {
            Vector4 axis = x[c] - x[b];
            float alongA = Vector4.Dot(x[a] - x[b], axis) / axis.LengthSquared();
            float alongD = Vector4.Dot(x[d] - x[b], axis) / axis.LengthSquared();
            Vector4 u = x[a] - x[b] - (alongA * axis),
                v = x[d] - x[b] - (alongD * axis);
            float uu = u.LengthSquared() + Softening,
                vv = v.LengthSquared() + Softening,
                scale = 1 / MathF.Sqrt(uu * vv);
            float cos = Vector4.Dot(u, v) * scale;
            energy += cos * (v1 + (v2 * cos) + (v3 * ((4 * cos * cos) - 3)));
            float slope = v1 + (2 * v2 * cos) + (v3 * ((12 * cos * cos) - 3));
            Vector4 onA = slope * ((scale * v) - (cos / uu * u)),
                onD = slope * ((scale * u) - (cos / vv * v));
            gradient[a] += onA;
            gradient[d] += onD;
            gradient[b] -= ((1 - alongA) * onA) + ((1 - alongD) * onD);
            gradient[c] -= (alongA * onA) + (alongD * onD);
        }

        return energy;
    }

    private double Springs(Vector4[] x, Vector4[] gradient)
    {
        const float Straightness = 60;
        double energy = 0;
        foreach ((int a, int b, float length, float stiffness) in Terms.Springs)
        {
            Vector4 between = x[a] - x[b];
            float distance = between.Length(),
                stretch = distance - length;
            energy += stiffness * stretch * stretch;
            Vector4 pull = 2 * stiffness * stretch / distance * between;
            gradient[a] += pull;
            gradient[b] -= pull;
        }

        foreach ((int a, int centre, int b, float share) in Terms.Lines)
        {
            Vector4 off = x[centre] - Vector4.Lerp(x[a], x[b], share);
            energy += Straightness * off.LengthSquared();
            gradient[centre] += 2 * Straightness * off;
            gradient[a] -= 2 * Straightness * (1 - share) * off;
            gradient[b] -= 2 * Straightness * share * off;
        }

        return energy;
    }

    private double Contacts(Vector4[] x, Vector4[] gradient)
    {
        const float Softness = 0.3f,
            Far = 2;
        double energy = 0;
        foreach ((int a, int b, float reach, float coulomb) in Terms.Contacts)
        {
            Vector4 between = x[a] - x[b];
            float distance = between.Length(),
                overlap = reach - distance,
                slope = 0;
            if (Detailed ? overlap > -Far : overlap > 0)
            {
                float push = Detailed ? 0.1f * MathF.Exp(overlap / Softness) : 3 * overlap * overlap;
                energy += push;
                slope = (Detailed ? push / Softness : 6 * overlap) / distance;
            }

            if (Detailed && coulomb != 0)
            {
                float inverse = 1 / MathF.Sqrt((distance * distance) + 0.5f);
                energy += coulomb * inverse;
                slope += coulomb * inverse * inverse * inverse;
            }

            gradient[a] -= slope * between;
            gradient[b] += slope * between;
        }

        return energy;
    }

    private double Volumes(Vector4[] x, Vector4[] gradient)
    {
        double energy = 0;
        foreach ((int[] at, float least, float most, float stiffness) in Terms.Volumes)
        {
            Vector3 p = (x[at[0]] - x[at[3]]).AsVector3(),
                q = (x[at[1]] - x[at[3]]).AsVector3(),
                r = (x[at[2]] - x[at[3]]).AsVector3();
            float volume = Vector3.Dot(p, Vector3.Cross(q, r)),
                excess = volume - Math.Clamp(volume, least, most);
            energy += stiffness * excess * excess;
            ReadOnlySpan<Vector3> normals = [Vector3.Cross(q, r), Vector3.Cross(r, p), Vector3.Cross(p, q)];
            for (int i = 0; i < normals.Length; i++)
            {
                var push = new Vector4(2 * stiffness * excess * normals[i], 0);
                gradient[at[i]] += push;
                gradient[at[3]] -= push;
            }
        }

        return energy;
    }
}
