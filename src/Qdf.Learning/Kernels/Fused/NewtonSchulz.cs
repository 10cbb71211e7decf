namespace Qdf.Learning.Kernels.Fused;

/// <summary>The steps X ← XZ of <see cref="UpdateRule.NewtonSchulz"/>, where Z = a + bA + cA² and A = XᵀX.</summary>
internal static unsafe class NewtonSchulz<T>
    where T : struct, ILanes<T>
{
    /// <summary>It may overwrite x.</summary>
    public static Matrix Orthogonalize(Matrix x, Workspace workspace) =>
        x.Rows >= 2 * x.Columns ? AtOnce(x, workspace) : StepByStep(x, workspace);

    private static Matrix StepByStep(Matrix x, Workspace workspace)
    {
        Matrix next = workspace.New(x.Rows, x.Columns),
            a = workspace.New(x.Columns, x.Columns),
            z = workspace.New(x.Columns, x.Columns);
        foreach ((float, float, float) step in UpdateRule.NewtonSchulz)
        {
            MatrixProduct<T>.Gram(a, x);
            Factor(z, a, step);
            MatrixProduct<T>.Multiply(next, x, z);
            (x, next) = (next, x);
        }

        return x;
    }

    // For a tall X it is cheaper to follow A ← ZAZ and the product Q of all Z. They commute, so every product is
    // symmetric.
    private static Matrix AtOnce(Matrix x, Workspace workspace)
    {
        Matrix Square() => workspace.New(x.Columns, x.Columns);
        Matrix a = Square(),
            z = Square(),
            q = Square(),
            spare = Square(),
            result = workspace.New(x.Rows, x.Columns);
        MatrixProduct<T>.Gram(a, x);
        Factor(z, a, UpdateRule.NewtonSchulz[0]);
        q.CopyFrom(z);
        foreach ((float, float, float) step in UpdateRule.NewtonSchulz.AsSpan(1))
        {
            MatrixProduct<T>.Symmetric(spare, a, z);
            MatrixProduct<T>.Symmetric(a, z, spare);
            Factor(z, a, step);
            MatrixProduct<T>.Symmetric(spare, q, z);
            (q, spare) = (spare, q);
        }

        MatrixProduct<T>.Multiply(result, x, q);
        return result;
    }

    private static void Factor(Matrix z, Matrix a, (float A, float B, float C) step)
    {
        MatrixProduct<T>.Gram(z, a);
        VectorMath<T>.Mix(z.Data, step.B, a.Data, step.C, z.Data, z.Length);
        for (int i = 0; i < z.Rows; i++)
        {
            z[i][i] += step.A;
        }
    }
}
