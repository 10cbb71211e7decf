using System.Runtime.InteropServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>Moves arrays into tensors and back.</summary>
internal static class HostData
{
    public static Tensor ToTensor(this float[] values, Device device, params long[] shape) =>
        Packet.Find(values) is { } sent
            ? (shape.Length == 0 ? sent : sent.view(shape))
            : Upload(values, ScalarType.Float32, device, shape);

    public static Tensor ToTensor(this int[] values, Device device) =>
        Packet.Find(values) ?? Upload(Array.ConvertAll(values, value => (long)value), ScalarType.Int64, device);

    /// <summary>This waits for the device.</summary>
    public static float[] ToFloats(this Tensor tensor)
    {
        using var scope = NewDisposeScope();
        return tensor.NumberOfElements == 0
            ? []
            : MemoryMarshal.Cast<byte, float>(tensor.detach().cpu().contiguous().bytes).ToArray();
    }

    /// <summary>For each row, the group that holds it.</summary>
    public static int[] GroupOfEachRow(this int[] starts)
    {
        int[] groups = new int[starts[^1]];
        for (int g = 0; g + 1 < starts.Length; g++)
        {
            groups.AsSpan(starts[g]..starts[g + 1]).Fill(g);
        }

        return groups;
    }

    public static Tensor Upload<T>(T[] values, ScalarType type, Device device, params long[] shape)
        where T : struct
    {
        Tensor host = empty(shape.Length == 0 ? [values.Length] : shape, type, CPU);
        if (values.Length > 0)
        {
            MemoryMarshal.AsBytes(values.AsSpan()).CopyTo(host.bytes);
        }

        return device.type == TorchSharp.DeviceType.CPU ? host : host.to(device, non_blocking: true);
    }
}
