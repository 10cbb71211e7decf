using System.Runtime.InteropServices;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage.PyTorch;

namespace Qdf.Learning.Storage;

/// <summary>Someone else's potential as a TorchScript file. Reading one runs its code.</summary>
internal static class ScriptFile
{
    public static QdfModel Read(string path)
    {
        byte[] file = StoredFile.Read(path, stream => TorchFile.ReadAll(stream, path));
        using var compute = Compute.For("cpu", threads: 1, KernelPath.Tensor);
        using ScriptInference script = Load(file, compute, path);
        int[] numbers = [.. (script.Elements ?? Enumerable.Range(1, Elements.Count)).Distinct().Order()];
        if (numbers is not [> 0, ..] || numbers[^1] > Elements.Count)
        {
            throw Unusable(path, "Its buffer 'elements' must list atomic numbers.");
        }

        // A first call shows whether it keeps the contract, and whether it has charges.
        double bond = 2.2 * Elements.CovalentRadius(numbers[0]);
        var pair = new QdfMolecule("two atoms", [new(numbers[0], 0, 0, 0), new(numbers[0], bond, 0, 0)]);
        MoleculePrediction trial = script.Start([pair], [], default)()[0];
        var energy = new QdfTarget("Energy", EnergyUnits.ElectronVolt, GrowsWithSize: true)
        {
            HasForces = true,
            HasCharges = trial.Problem is null ? trial.Charges is not null : throw Unusable(path, trial.Problem.Cause),
        };
        var settings = new QdfSettings { Preset = QdfPreset.TorchScript };
        return new QdfModel(
            settings,
            [.. numbers.Select(Elements.Symbol)],
            [energy],
            new Dictionary<string, WeightArray>()
        )
        {
            Script = file,
        };
    }

    private static ScriptInference Load(byte[] file, Compute compute, string path)
    {
        try
        {
            return new ScriptInference(file, compute);
        }
        catch (ExternalException failure)
        {
            throw Unusable(path, $"Save it with torch.jit.save. {ScriptInference.Cause(failure)}");
        }
    }

    private static QdfException Unusable(string path, string cause) =>
        new(StorageErrors.NotAModel, $"The file is no TorchScript potential. {cause}", new(path));
}
