using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Tests.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Prediction;

public sealed class HalvingTests
{
    [Fact]
    public void Running_out_of_memory_costs_only_the_molecule_that_is_too_large()
    {
        TorchRuntime.Load();
        QdfMolecule[] batch = [.. Small.Sample[..3], Small.Thiol, .. Small.Sample[3..5]];
        static MoleculePrediction[] Predict(QdfMolecule[] molecules)
        {
            using Tensor memory = empty(molecules.Contains(Small.Thiol) || molecules.Length > 2 ? 1L << 58 : 1);
            return Array.ConvertAll(molecules, molecule => new MoleculePrediction([molecule.AtomCount]));
        }

        MoleculePrediction[] found = Halving.Run(batch, Predict, Halving.OutOfMemory);

        Assert.Equal(
            batch.Select(m => m == Small.Thiol ? double.NaN : m.AtomCount),
            found.Select(one => one.Values[0])
        );
        Assert.Equal("OutOfMemory", found[3].Problem!.ErrorId);
        Assert.Equal("There is not enough memory for 'thiol', which has 6 atoms.", found[3].Problem!.Cause);
    }

    [Fact]
    public void Another_failure_is_no_molecules_fault() =>
        Assert.Throws<NotSupportedException>(() =>
            Halving.Run([Small.Thiol], _ => throw new NotSupportedException(), Halving.OutOfMemory)
        );
}
