using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>Consecutive rows of one group.</summary>
internal readonly record struct RowBlock(int First, int Count, int Group = 0);

/// <summary>
/// One layer applied to a block of rows that stays in the cache between its product and its activation.
/// </summary>
internal sealed unsafe class FusedLayer<T>
    where T : struct, ILanes<T>
{
    private readonly Matrix _weight,
        _forward,
        _bias;
    private readonly bool _inputsFirst,
        _transposes,
        _onlyMultiplies,
        _onlyMultipliesBack;
    private readonly int[]? _kinds;
    private Matrix _backward;

    public FusedLayer(Layer layer, Workspace workspace)
    {
        long[] shape = layer.Weight.Sizes();
        (_inputsFirst, Groups) = (shape.Length == 3 || layer.InputsFirst, shape.Length == 3 ? (int)shape[0] : 1);
        (Inputs, Outputs) = _inputsFirst ? ((int)shape[^2], (int)shape[^1]) : ((int)shape[1], (int)shape[0]);
        (Activation, _kinds) = (layer.Activation, layer.Kinds?.Host);
        _onlyMultiplies = layer is { Activation: Activation.None, Bias: null };
        _onlyMultipliesBack = layer is { Activation: Activation.None, Bias: not { requires_grad: true } };
        _weight = Matrix.Of(layer.Weight);
        Tensor? ready = _inputsFirst ? layer.Weight : layer.Transposed;
        (_forward, _transposes) = ready is null
            ? (workspace.New(Inputs, Outputs), true)
            : (workspace.Padded(Matrix.Of(ready)), false);
        _bias = layer.Bias is null ? workspace.Zeros(1, Outputs) : workspace.Padded(Matrix.Of(layer.Bias));
    }

    public int Groups { get; }

    public int Inputs { get; }

    public int Outputs { get; }

    public Activation Activation { get; }

    /// <summary>Lays the weights out as [inputs, outputs].</summary>
    public void PrepareForward()
    {
        if (_transposes)
        {
            _forward.CopyTransposedFrom(_weight);
        }
    }

    /// <summary>Lays the weights out as [outputs, inputs].</summary>
    public void PrepareBackward(Workspace workspace)
    {
        _backward = _inputsFirst ? workspace.New(Groups * Outputs, Inputs) : workspace.Padded(_weight);
        for (int g = 0; _inputsFirst && g < Groups; g++)
        {
            _backward.Slice(g * Outputs, Outputs).CopyTransposedFrom(_weight.Slice(g * Inputs, Inputs));
        }
    }

    /// <summary>Zeros in the layout of the weight tensor.</summary>
    public Matrix NewWeightGradient(Workspace workspace) => workspace.Zeros(_weight.Rows, _weight.Columns);

    public Matrix NewBiasGradient(Workspace workspace) => workspace.Zeros(_bias.Rows, Outputs);

    /// <summary>
    /// Writes y, and dy/dz into <paramref name="slope"/> where the backward pass cannot tell it from y.
    /// </summary>
    /// <param name="live">The columns of x that are not zero, if many are.</param>
    [MethodImpl(Compiled.Alone)]
    public void Forward(Matrix x, Matrix y, Matrix slope, RowBlock block, LiveUnits<T>? live)
    {
        Matrix weight = Of(block.Group, _forward, Inputs);
        MatrixProduct<T>.Multiply(y, live?.Columns(x) ?? x, live?.Rows(weight) ?? weight);
        T one = T.All(1),
            scale = T.All(Activation == Activation.ResidualSilu ? Layer.ResidualScale : 1);
        Activation activation = Activation;
        for (int r = 0; !_onlyMultiplies && r < y.Rows; r++)
        {
            float* input = x[r],
                output = y[r],
                slopes = slope.Exists ? slope[r] : null,
                bias = _bias[Kind(block.First + r)];
            for (int k = 0; k < y.Stride; k += T.Count)
            {
                T z = T.Load(output + k) + T.Load(bias + k);
                if (activation == Activation.Relu)
                {
                    z = T.Clamp(z, default, T.All(float.PositiveInfinity));
                }
                else if (activation != Activation.None)
                {
                    T sigmoid = one / (one + VectorMath<T>.Exp(default(T) - z));
                    z *= sigmoid;
                    if (slopes != null)
                    {
                        (scale * T.MultiplyAdd(z, one - sigmoid, sigmoid)).Store(slopes + k);
                    }

                    if (activation == Activation.ResidualSilu)
                    {
                        z = scale * (z + T.Load(input + k));
                    }
                }

                z.Store(output + k);
            }
        }
    }

    /// <summary>
    /// Adds to the gradients of the weights and the bias, and writes dx, each if it exists. The scratch dz may be dy.
    /// </summary>
    /// <param name="live">The columns of y that are not zero, if many are.</param>
    [MethodImpl(Compiled.Alone)]
    public void Backward(
        Matrix x,
        Matrix y,
        Matrix slope,
        Matrix dy,
        Matrix dz,
        Matrix dx,
        Matrix dWeight,
        Matrix dBias,
        RowBlock block,
        LiveUnits<T>? live
    )
    {
        Activation activation = Activation;
        bool residual = activation == Activation.ResidualSilu && dx.Exists;
        dz = _onlyMultipliesBack ? dy : dz;
        for (int r = 0; !_onlyMultipliesBack && r < dy.Rows; r++)
        {
            float* gradients = dy[r],
                factors = activation == Activation.Relu ? y[r] : slope[r],
                skipped = dx[r],
                inner = dz[r];
            float* bias = dBias[Kind(block.First + r)];
            for (int k = 0; k < dy.Stride; k += T.Count)
            {
                T g = T.Load(gradients + k);
                if (residual)
                {
                    (g * T.All(Layer.ResidualScale)).Store(skipped + k);
                }

                if (activation != Activation.None)
                {
                    g =
                        activation == Activation.Relu
                            ? T.WhereGreater(T.Load(factors + k), default, g)
                            : g * T.Load(factors + k);
                }

                g.Store(inner + k);
                (T.Load(bias + k) + g).Store(bias + k);
            }
        }

        Matrix liveDz = live?.Columns(dz) ?? dz;
        if (_inputsFirst && dWeight.Exists)
        {
            MatrixProduct<T>.MultiplyTransposed(Of(block.Group, dWeight, Inputs), x, dz, add: true);
        }
        else if (dWeight.Exists)
        {
            MatrixProduct<T>.MultiplyTransposed(live?.Rows(dWeight) ?? dWeight, liveDz, x, add: true);
            live?.PutRowsBack(dWeight);
        }

        if (dx.Exists)
        {
            Matrix weight = Of(block.Group, _backward, Outputs);
            MatrixProduct<T>.Multiply(dx, liveDz, live?.Rows(weight) ?? weight, add: residual);
        }
    }

    private int Kind(int row) => _kinds is null ? 0 : _kinds[row];

    private Matrix Of(int group, Matrix matrices, int rows) => matrices.Slice(Groups > 1 ? group * rows : 0, rows);
}
