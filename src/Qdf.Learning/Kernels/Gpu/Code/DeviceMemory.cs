namespace Qdf.Learning.Kernels.Gpu.Code;

/// <summary>The numbers of a float tensor, or none.</summary>
internal readonly unsafe record struct Floats(long Address)
{
    public bool Exists => Address != 0;

    public ref float this[long index] => ref *(float*)(Address + (index * sizeof(float)));

    /// <summary>For a sum that other threads add to as well. The build makes it atomic.</summary>
    public static float AddShared(ref float sum, float part) => sum += part;
}

/// <summary>The numbers of an index tensor. Without one, each index stands for itself.</summary>
internal readonly unsafe record struct Indices(long Address)
{
    public bool Exists => Address != 0;

    public int this[int index] => Exists ? *(int*)(Address + ((long)index * sizeof(long))) : index;

    public void Set(int index, int value) => *(long*)(Address + ((long)index * sizeof(long))) = value;
}
