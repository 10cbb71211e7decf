using Qdf.Learning.Settings;

namespace QdfPowerShell.Devices;

/// <summary>How one device trained and predicted with one preset, beside the CPU with its fused kernels.</summary>
/// <param name="Name">The value for -Device.</param>
/// <param name="Kernels">Auto for the CPU's fused kernels, and Tensor for the plain ones that a GPU runs too.</param>
public sealed record QdfDeviceTest(string Name, KernelPath Kernels, QdfPreset Preset)
{
    /// <summary>Whether it ran, and both differences are those of rounding.</summary>
    public bool Passed => PredictionDifference < 1e-3 && TrainingDifference < 1e-2;

    /// <summary>The largest difference in energies and forces from the same weights, in eV and eV/Å.</summary>
    public double? PredictionDifference { get; internal init; }

    /// <summary>The relative difference in the loss after training from the same start.</summary>
    public double? TrainingDifference { get; internal init; }

    /// <summary>In molecules a second, like <see cref="TrainingRate"/>.</summary>
    public double? PredictionRate { get; internal init; }

    public double? TrainingRate { get; internal init; }

    /// <summary>Its rate over the CPU's, like <see cref="TrainingSpeed"/>.</summary>
    public double? PredictionSpeed { get; internal init; }

    public double? TrainingSpeed { get; internal init; }

    /// <summary>Why it did not run.</summary>
    public string? Error { get; internal init; }
}
