using Qdf.Learning.Settings;

namespace Qdf.Learning.Runtime;

/// <summary>
/// The one rule for what -Device auto gives to a GPU. Unless asked otherwise, a GPU runs plain tensor operations,
/// which beat the CPU's fused kernels only in training the grid presets. All other work stays on the CPU.
/// </summary>
internal static class AutoDevice
{
    /// <summary>An H100 saves about a millisecond a molecule and epoch, and CUDA takes seconds to start.</summary>
    private const long FewestMoleculeEpochs = 5000;

    /// <param name="molecules">In the training part. Null where that is not known yet.</param>
    public static bool GainsFromGpu(QdfSettings training, int? molecules = null)
    {
        bool isSmall = (long?)molecules * training.Epochs < FewestMoleculeEpochs;
        return training.Preset is QdfPreset.Paper or QdfPreset.Reference && !isSmall;
    }
}
