using System.Runtime.InteropServices;
using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public class NpzTests
{
    private static readonly (string, byte[]) Numbers = ("z.npy", Npy("|u1", "2,", [9, 1]));
    private static readonly (string, byte[]) Positions = (
        "R.npy",
        Npy("<f8", "1, 2, 3", [.. MemoryMarshal.AsBytes([0, 0, 0, 0, 0, 0.9])])
    );

    [FactNeeding("python3-numpy")]
    public void What_NumPy_wrote_is_read()
    {
        using var folder = new TempFolder();
        RunPython(
            "numpy",
            folder,
            """
            import numpy as np
            R = np.arange(12.).reshape(2, 2, 3)
            np.savez('md17', z=[9, 1], R=np.asfortranarray(R), E=[[-1.5], [-2]], F=(-R).astype('>f4'),
                e_unit='eV', r_unit=b'Ang', name='hf')
            np.savez_compressed('rmd17', nuclear_charges=np.uint8([9, 1]), coords=R, energies=[-1.5, -2], forces=-R,
                old_energies=[7, 8])
            """
        );
        foreach ((string name, string unit) in new[] { ("md17", "eV"), ("rmd17", "kcal/mol") })
        {
            QdfMolecule last = ReadPath(folder[$"{name}.npz"]).Clean()[1];
            Assert.Equal(
                ($"{name}_2", "Energy=-2", unit),
                (last.Id, last.Properties.ToString(), last.Units[last.EnergyLabel!])
            );
            Assert.Equal([new(9, 6, 7, 8), new(1, 9, 10, 11)], last.Atoms.ToArray());
            Assert.Equal([new(-6, -7, -8), new(-9, -10, -11)], last.Forces!.Value.ToArray());
        }
    }

    [Fact]
    public void A_split_is_read() =>
        Assert.Equal(
            DataSplit.Test,
            Read("a.npz", Zip(Numbers, Positions, ("split.npy", Npy("|S4", "", "test".Bytes())))).Clean().Single().Split
        );

    [Fact]
    public void A_pickle_is_never_opened()
    {
        byte[] pickle = Npy("|O", "1,", "cos\nsystem\n".Bytes());
        Assert.Contains(
            "Pickled",
            Read("a.npz", Zip(Numbers, Positions, ("E.npy", pickle))).Failed(DataErrors.InvalidRecord, null).Message
        );
        ReadResult beside = Read("a.npz", Zip(Numbers, Positions, ("extra.npy", pickle)));
        Assert.Equal("FH", beside.Molecules.Single().Formula);
        Assert.Contains("'extra'", beside.Reporter.Warnings.Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void Arrays_that_do_not_fit_are_refused()
    {
        Read("a.npz", Zip(Positions)).Failed(DataErrors.UnknownFormat, null);
        Read("a.npz", Zip(Numbers, Positions, ("E.npy", Npy("|i1", "2,", [1, 2]))))
            .Failed(DataErrors.CountMismatch, null);
        Read("a.npz", Zip(Numbers, Positions, ("lattice.npy", []))).Failed(DataErrors.PeriodicCell, null);
    }

    [Fact]
    public void A_mutated_array_gives_molecules_or_errors() =>
        Seeded.Check(FuzzTests.Mutations(Positions.Item2), 400, bytes =>
        {
            ReadResult result = Read("a.npz", Zip(Numbers, ("R.npy", bytes)));
            Assert.NotEqual(0, result.Molecules.Count + result.Reporter.Failures.Count);
        });

    private static byte[] Npy(string type, string shape, byte[] data)
    {
        byte[] header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({shape}), }}\n".Bytes();
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. data];
    }
}
