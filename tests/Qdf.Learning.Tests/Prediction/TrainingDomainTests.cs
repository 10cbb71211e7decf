using System.Globalization;
using System.Text.Json;
using CsCheck;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Prediction;
using Xunit.Abstractions;
using static Qdf.Learning.Prediction.DomainFaults;

namespace Qdf.Learning.Tests.Prediction;

public class TrainingDomainTests(ITestOutputHelper output)
{
    private const string Water = "O 0 0 0; H 0.96 0 0; H -0.24 0.93 0";
    private const string Methanol = "C 0 0 0; O 1.42 0 0; H 1.73 0.91 0; H -0.36 -1.03 0; H -0.4 0.5 0.89; H -0.4 0.5 -0.89";
    private const string Hydroxyl = "O 0 0 0; H 0.97 0 0";

    private static readonly TrainingDomain Small = TrainingDomain.Of([Parse(Water), Parse(Methanol)]);

    [Theory]
    [InlineData(Water)]
    [InlineData(Methanol)]
    [InlineData("C 0 0 0; O 1.16 0 0; O -1.16 0 0")]
    [InlineData("C 0 0 0; O 1.13 0 0")]
    [InlineData("N 0 0 0; N 1.1 0 0")]
    [InlineData("F 0 0 0; F 1.41 0 0")]
    [InlineData("H 0 0 0; H 0.74 0 0")]
    [InlineData("N -1.85 0 0; C -0.69 0 0; C 0.69 0 0; N 1.85 0 0")]
    [InlineData("C 0 0 0; F 0.76 0.76 0.76; F -0.76 -0.76 0.76; F -0.76 0.76 -0.76; F 0.76 -0.76 -0.76")]
    [InlineData("C 0 0 0; Cl 1.02 1.02 1.02; Cl -1.02 -1.02 1.02; Cl -1.02 1.02 -1.02; Cl 1.02 -1.02 -1.02")]
    [InlineData("B 0 0 0; F 1.31 0 0; F -0.655 1.134 0; F -0.655 -1.134 0")]
    [InlineData("O 0 0 0; O 1.09 0.67 0; O -1.09 0.67 0")]
    [InlineData("C 0 0 0; O 1.21 0 0; H -0.58 0.94 0; H -0.58 -0.94 0")]
    public void Real_molecules_are_not_flagged(string atoms) => Assert.Equal(None, Small.Check(Parse(atoms)));

    [Fact]
    public void Flat_benzene_is_real_but_its_drawings_and_its_bare_ring_are_not()
    {
        Assert.Equal(None, Small.Check(Benzene(1.39, 1.08)));
        Assert.Equal(Flattened, Small.Check(Benzene(1.5, 1.5)));
        Assert.Equal(Flattened, Small.Check(Benzene(1, 1)));
        Assert.Equal(MissingHydrogens, Small.Check(Stripped(Benzene(1.39, 1.08))));
        Assert.Equal(LooksLikeBohr, Small.Check(Benzene(2.63, 2.04)));
    }

    [Theory]
    [InlineData("C 0 0 0; O 1.42 0 0", MissingHydrogens)]
    [InlineData("C 0 0 0; O 1.42 0 0; H 1.73 0.91 0", MissingHydrogens | OddElectronCount)]
    [InlineData("C 0 0 0; H 1 0 0; H 0 1 0; H -1 0 0; H 0 -1 0", Flattened)]
    [InlineData("O 0 0 0; H 1.81 0 0; H -0.45 1.76 0", LooksLikeBohr)]
    [InlineData("O 0 0 0; H 0.4 0 0; H -0.24 0.93 0", ClashingAtoms)]
    [InlineData("O 0 0 0; H 0.96 0 0; H 0 9 0", IsolatedAtom)]
    [InlineData("Ne 0 0 0", IsolatedAtom)]
    [InlineData(Hydroxyl, OddElectronCount)]
    public void Damage_is_named(string atoms, DomainFaults expected) => Assert.Equal(expected, Small.Check(Parse(atoms)));

    [Fact]
    public void The_charge_counts_towards_the_electrons()
    {
        Assert.Equal(Charged | OddElectronCount, Small.Check(Parse(Water) with { Charge = 1 }));
        Assert.Equal(Charged, Small.Check(Parse(Water) with { Charge = 2 }));
    }

    [Fact]
    public void Size_alone_is_no_fault_and_one_stray_atom_among_thousands_is_found()
    {
        QdfAtom[] atoms = [.. Enumerable.Range(0, 1000).SelectMany(i => Moved(Parse(Methanol), atom => atom + (5 * new QdfPoint(i % 10, i / 10 % 10, i / 100))).Atoms)];
        Assert.Equal(None, Small.Check(new QdfMolecule("many", [.. atoms])));
        Assert.Equal(IsolatedAtom, Small.Check(new QdfMolecule("stray", [.. atoms, new QdfAtom(10, -9, 0, 0)])));
    }

    [Fact]
    public void Flags_do_not_depend_on_position_or_orientation() => Gen.Double[-3, 3].Array[3].Sample(
        angles =>
        {
            QdfPoint Turn(QdfPoint point) => angles.Aggregate(point, (p, a) => new QdfPoint(p.Z, (p.X * Math.Cos(a)) - (p.Y * Math.Sin(a)), (p.X * Math.Sin(a)) + (p.Y * Math.Cos(a))));
            DomainFaults Check(QdfMolecule molecule) => Small.Check(Moved(molecule, point => Turn(point) + new QdfPoint(1000, 0, -1000)));
            Assert.Equal([None, None, Flattened], [Check(Parse(Methanol)), Check(Benzene(1.39, 1.08)), Check(Benzene(1.5, 1.5))]);
        },
        seed: "0000000000001",
        iter: 50,
        threads: 1);

    [Fact]
    public void What_training_saw_is_not_flagged_but_worse_is()
    {
        QdfMolecule Methane(double bond) => Parse(FormattableString.Invariant($"C 0 0 0; H {bond} 0 0; H -0.36 -1.03 0; H -0.36 0.5 0.89; H -0.36 0.5 -0.89"));
        TrainingDomain wide = TrainingDomain.Of([Parse(Hydroxyl), Parse(Water) with { Charge = 2 }, Methane(1.7), Methane(0.6)]);
        QdfMolecule[] seen = [Parse(Hydroxyl), Parse(Methanol) with { Charge = -2 }, Methane(1.75), Methane(0.58)];

        Assert.All(seen, molecule => Assert.NotEqual(None, Small.Check(molecule)));
        Assert.All(seen, molecule => Assert.Equal(None, wide.Check(molecule)));
        Assert.Equal([IsolatedAtom, ClashingAtoms], [wide.Check(Methane(5)), wide.Check(Methane(0.3))]);
    }

    [Fact]
    public void One_bad_record_in_thousands_switches_no_check_off()
    {
        QdfMolecule bad = Parse("O 0 0 0; H 0.3 0 0; Ne 0 9 0");
        TrainingDomain domain = TrainingDomain.Of([bad, .. Enumerable.Repeat(Parse(Water), 2000)]);
        Assert.Equal(ClashingAtoms | IsolatedAtom | OddElectronCount, domain.Check(bad));
    }

    [Fact]
    public void Fine_tuning_keeps_the_old_domain_and_adds_the_new()
    {
        TrainingDomain radicals = TrainingDomain.Of([Parse(Hydroxyl)]);
        TrainingDomain tuned = TrainingDomain.Of([Parse(Methanol) with { Charge = 2 }], radicals);

        Assert.Equal((2, 6), (tuned.MinAtoms, tuned.MaxAtoms));
        Assert.Equal(None, tuned.Check(Parse(Hydroxyl) with { Charge = 2 }));
    }

    [Fact]
    public void A_domain_survives_json_with_its_flags_by_name()
    {
        TrainingDomain domain = TrainingDomain.Of([Parse("H 0 0 0"), Parse(Water)]);
        string json = JsonSerializer.Serialize(domain);

        Assert.Contains("OddElectronCount", json, StringComparison.Ordinal);
        Assert.Equal(domain, JsonSerializer.Deserialize<TrainingDomain>(json));
    }

    [FactNeeding("QDF_DATA")]
    public void Qm9_raises_no_alarm_and_its_damaged_copies_do()
    {
        QdfMolecule[] Read(string name) =>
            [.. MoleculeFiles.Read(TestEnvironment.Data($"QM9under14atoms_atomizationenergy_eV/{name}.txt"), new ReadOptions(), new RecordingReporter(), default)];
        TrainingDomain domain = TrainingDomain.Of(Read("val"));
        QdfMolecule[] molecules = Read("train");
        double Flagged(string name, IEnumerable<QdfMolecule> copies)
        {
            bool[] flagged = [.. copies.Select(copy => domain.Check(copy) != None)];
            output.WriteLine($"{name}: {flagged.Count(flag => flag)} of {flagged.Length}");
            return flagged.Average(flag => flag ? 1 : 0);
        }

        Assert.Equal(0, Flagged("as they are", molecules));
        Assert.InRange(Flagged("without hydrogens", molecules.Where(molecule => molecule.Atoms.Any(atom => atom.AtomicNumber == 1)).Select(Stripped)), 0.995, 1);
        Assert.Equal(1, Flagged("in Bohr", molecules.Select(molecule => Moved(molecule, point => 1.8897 * point))));
        IEnumerable<QdfMolecule> thick = molecules.Where(molecule => molecule.Atoms.Max(atom => atom.Z) - molecule.Atoms.Min(atom => atom.Z) > 1);
        Assert.InRange(Flagged("z set to 0", thick.Select(molecule => Moved(molecule, point => point with { Z = 0 }))), 0.95, 1);
    }

    private static QdfMolecule Parse(string atoms) => new("test", [.. atoms.Split("; ").Select(atom =>
    {
        string[] words = atom.Split(' ');
        double[] at = [.. words.Skip(1).Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        return new QdfAtom(Elements.AtomicNumber(words[0]), at[0], at[1], at[2]);
    })]);

    private static QdfMolecule Benzene(double carbonCarbon, double carbonHydrogen) => new("benzene", [..
        from corner in Enumerable.Range(0, 6)
        from atom in new[] { (Number: 6, Radius: carbonCarbon), (Number: 1, Radius: carbonCarbon + carbonHydrogen) }
        select new QdfAtom(atom.Number, atom.Radius * double.CosPi(corner / 3.0), atom.Radius * double.SinPi(corner / 3.0), 0)]);

    private static QdfMolecule Stripped(QdfMolecule molecule) => molecule with { Atoms = molecule.Atoms.RemoveAll(atom => atom.AtomicNumber == 1) };

    private static QdfMolecule Moved(QdfMolecule molecule, Func<QdfPoint, QdfPoint> move) => molecule with
    {
        Atoms = [.. molecule.Atoms.Select(atom => move(atom.Position) is var (x, y, z) ? new QdfAtom(atom.AtomicNumber, x, y, z) : atom)],
    };
}
