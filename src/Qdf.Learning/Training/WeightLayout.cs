using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>
/// Places all weights in one flat buffer, with those that are updated alike side by side, so that one call serves many.
/// </summary>
internal sealed class WeightLayout
{
    /// <param name="pads">
    /// Whether Muon's matrices of one width get zero rows up to one height, which trades arithmetic for calls.
    /// </param>
    public WeightLayout(IReadOnlyList<ParameterSpec> specs, OptimizerKind optimizer, bool pads)
    {
        bool IsMuon(ParameterSpec spec) => spec.IsHidden && optimizer == OptimizerKind.Muon;
        long Height(ParameterSpec spec) =>
            pads
                ? specs.Where(other => IsMuon(other) && other.Shape[1] == spec.Shape[1]).Max(other => other.Shape[0])
                : spec.Shape[0];

        // Odd sizes go last, where they put no other weight off a cache line.
        var ordered = specs
            .Select((spec, n) => new Slot(spec, n, IsMuon(spec) ? (Height(spec), spec.Shape[1]) : null))
            .OrderByDescending(slot => slot.Kind)
            .ThenBy(slot => slot.Size % 16 != 0);
        List<Slot> slots = [];
        foreach (Slot slot in ordered)
        {
            slots.Add(slot with { Start = Size });
            Size += slot.Size;
        }

        Slots = slots;
    }

    public IReadOnlyList<Slot> Slots { get; }

    public int Size { get; }

    /// <summary>A buffer with each weight's values, and zeros between them.</summary>
    public Tensor Fill(Device device, Func<Slot, IEnumerable<float>> values)
    {
        float[] flat = new float[Size];
        foreach (Slot slot in Slots)
        {
            values(slot).ToArray().CopyTo(flat, slot.Start);
        }

        return flat.ToTensor(device);
    }

    /// <summary>Tensors that share the buffer's memory.</summary>
    public WeightTensors Views(Tensor flat, bool learned = false, Func<Slot, bool>? only = null) =>
        new(
            Slots
                .Where(only ?? (_ => true))
                .OrderBy(slot => slot.Index)
                .ToDictionary(
                    slot => slot.Spec.Name,
                    slot => flat.narrow(0, slot.Start, slot.Spec.Size).view(slot.Spec.Shape).detach()
                ),
            flat.device,
            learned
        );

    /// <param name="Index">Among the specifications.</param>
    /// <param name="Matrix">The room that it has if Muon updates it.</param>
    internal sealed record Slot(ParameterSpec Spec, int Index, (long Rows, long Columns)? Matrix)
    {
        public int Start { get; init; }

        public int Size => (int?)(Matrix?.Rows * Matrix?.Columns) ?? Spec.Size;

        public ((long, long)? Matrix, bool Decays) Kind => (Matrix, Spec.IsHidden);
    }
}
