using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// A vector of floats. Kernels are written once against this, and the JIT compiles them for each width.
/// </summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    /// <summary>Whether the processor has 32 vector registers of this width, or only 16.</summary>
    static abstract bool ManyRegisters { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T All(float value);

    static abstract T Load(float* source);

    /// <summary>a × b + c.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>A NaN in <paramref name="x"/> stays.</summary>
    static abstract T Clamp(T x, T low, T high);

    /// <summary><paramref name="value"/> where a is greater than b, and zero elsewhere.</summary>
    static abstract T WhereGreater(T a, T b, T value);

    static abstract T Sqrt(T x);

    static abstract float Sum(T x);

    /// <summary>Moves the lowest bits into the exponent field.</summary>
    static abstract T ShiftIntoExponent(T x);

    /// <summary>
    /// Adds a × b in place. Given <see cref="MultiplyAdd"/>, the JIT overwrites a factor and then moves the sum back.
    /// </summary>
    void AddProduct(T a, T b);

    void Store(float* destination);
}

internal unsafe struct Lanes512(Vector512<float> lanes) : ILanes<Lanes512>
{
    private Vector512<float> _v = lanes;

    public static int Count => Vector512<float>.Count;

    public static bool ManyRegisters => true;

    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a._v + b._v);

    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a._v - b._v);

    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a._v * b._v);

    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a._v / b._v);

    public static Lanes512 All(float value) => new(Vector512.Create(value));

    public static Lanes512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a._v, b._v, c._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Clamp(Lanes512 x, Lanes512 low, Lanes512 high) =>
        new(Vector512.MinNative(high._v, Vector512.MaxNative(low._v, x._v)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 WhereGreater(Lanes512 a, Lanes512 b, Lanes512 value) =>
        new(Vector512.GreaterThan(a._v, b._v) & value._v);

    public static Lanes512 Sqrt(Lanes512 x) => new(Vector512.Sqrt(x._v));

    public static float Sum(Lanes512 x) => Vector512.Sum(x._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 ShiftIntoExponent(Lanes512 x) => new((x._v.AsInt32() << 23).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Lanes512 a, Lanes512 b) => _v = Vector512.MultiplyAddEstimate(a._v, b._v, _v);

    public readonly void Store(float* destination) => _v.Store(destination);
}

internal unsafe struct Lanes256(Vector256<float> lanes) : ILanes<Lanes256>
{
    private Vector256<float> _v = lanes;

    public static int Count => Vector256<float>.Count;

    public static bool ManyRegisters => false;

    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a._v + b._v);

    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a._v - b._v);

    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a._v * b._v);

    public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a._v / b._v);

    public static Lanes256 All(float value) => new(Vector256.Create(value));

    public static Lanes256 Load(float* source) => new(Vector256.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a._v, b._v, c._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Clamp(Lanes256 x, Lanes256 low, Lanes256 high) =>
        new(Vector256.MinNative(high._v, Vector256.MaxNative(low._v, x._v)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 WhereGreater(Lanes256 a, Lanes256 b, Lanes256 value) =>
        new(Vector256.GreaterThan(a._v, b._v) & value._v);

    public static Lanes256 Sqrt(Lanes256 x) => new(Vector256.Sqrt(x._v));

    public static float Sum(Lanes256 x) => Vector256.Sum(x._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 ShiftIntoExponent(Lanes256 x) => new((x._v.AsInt32() << 23).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Lanes256 a, Lanes256 b) => _v = Vector256.MultiplyAddEstimate(a._v, b._v, _v);

    public readonly void Store(float* destination) => _v.Store(destination);
}

internal unsafe struct Lanes128(Vector128<float> lanes) : ILanes<Lanes128>
{
    private Vector128<float> _v = lanes;

    public static int Count => Vector128<float>.Count;

    public static bool ManyRegisters => System.Runtime.Intrinsics.Arm.AdvSimd.Arm64.IsSupported;

    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a._v + b._v);

    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a._v - b._v);

    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a._v * b._v);

    public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a._v / b._v);

    public static Lanes128 All(float value) => new(Vector128.Create(value));

    public static Lanes128 Load(float* source) => new(Vector128.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a._v, b._v, c._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Clamp(Lanes128 x, Lanes128 low, Lanes128 high) =>
        new(Vector128.MinNative(high._v, Vector128.MaxNative(low._v, x._v)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 WhereGreater(Lanes128 a, Lanes128 b, Lanes128 value) =>
        new(Vector128.GreaterThan(a._v, b._v) & value._v);

    public static Lanes128 Sqrt(Lanes128 x) => new(Vector128.Sqrt(x._v));

    public static float Sum(Lanes128 x) => Vector128.Sum(x._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 ShiftIntoExponent(Lanes128 x) => new((x._v.AsInt32() << 23).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Lanes128 a, Lanes128 b) => _v = Vector128.MultiplyAddEstimate(a._v, b._v, _v);

    public readonly void Store(float* destination) => _v.Store(destination);
}
