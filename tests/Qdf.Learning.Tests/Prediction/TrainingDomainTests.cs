using System.Globalization;
using System.Text.Json;
using CsCheck;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Domain;
using Qdf.Learning.Prediction;
using Xunit.Abstractions;
using static Qdf.Learning.Prediction.DomainFaults;

namespace Qdf.Learning.Tests.Prediction;

public class TrainingDomainTests(ITestOutputHelper output)
{
    private const string Water = "O 0 0 0; H 0.96 0 0; H -0.24 0.93 0";
    private const string Methanol =
        "C 0 0 0; O 1.42 0 0; H 1.73 0.91 0; H -0.36 -1.03 0; H -0.4 0.5 0.89; H -0.4 0.5 -0.89";
    private const string Methyl = "C 0 0 0; H -0.3 -1.03 0; H -0.3 0.5 0.89; H -0.3 0.5 -0.89";
    private const string FarWater = "O 0 0 6; H 0.96 0 6; H -0.24 0.93 6";
    private const string Hydroxyl = "O 0 0 0; H 0.97 0 0";

    private const string Methane =
        "C 0 0 0; H 0.63 0.63 0.63; H -0.63 -0.63 0.63; H -0.63 0.63 -0.63; H 0.63 -0.63 -0.63";

    private static readonly TrainingDomain Trained = TrainingDomain.Of([Parse(Water), Parse(Methanol), Parse(Methane)]);

    // Leaves the checks of geometry and state.
    private static readonly TrainingDomain Small = Trained with { Chemistry = null };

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
    public void Damage_is_named(string atoms, DomainFaults expected) =>
        Assert.Equal(expected, Small.Check(Parse(atoms)));

    [Theory]
    [InlineData(Water, None)]
    [InlineData(Methanol, None)]
    [InlineData("H 0 0 0; H 0.74 0 0", NewBond | NewCoordination)]
    [InlineData("F 0 0 0; F 1.41 0 0", NewBond | NewCoordination)]
    [InlineData("O 0 0 0; H 0.96 0 0; H -0.24 0.93 0; O 0 0 3; H 0.96 0 3; H -0.24 0.93 3", SeveralFragments)]
    // Dimethyl ether has only bonds that methanol has.
    [InlineData(
        "O 0 0 0; C 1.17 0.79 0; C -1.17 0.79 0; H 2.03 0.12 0; H 1.22 1.43 0.89; H 1.22 1.43 -0.89; "
            + "H -2.03 0.12 0; H -1.22 1.43 0.89; H -1.22 1.43 -0.89",
        NewCoordination
    )]
    public void Chemistry_that_training_never_had_is_named(string atoms, DomainFaults expected) =>
        Assert.Equal(expected, Trained.Check(Parse(atoms)) & ~NewComposition);

    [Fact]
    public void A_bond_between_familiar_atoms_can_be_new()
    {
        // Nitrous oxide ends in a nitrogen whose one neighbour is a nitrogen.
        TrainingDomain domain = TrainingDomain.Of([Parse("N 0 0 0; N 1.13 0 0; O 2.32 0 0")]);
        SortedSet<string> novelties = [];

        Assert.Equal(NewBond | NewComposition, domain.Check(Parse("N 0 0 0; N 1.1 0 0"), novelties));
        Assert.Equal(["N1-N1"], novelties);
    }

    [Fact]
    public void A_composition_is_known_where_the_training_formulas_combine_to_it()
    {
        // CH4O - CH4 gives O, and water then gives H.
        QdfMolecule hydrogen = Parse("H 0 0 0; H 0.74 0 0");
        TrainingDomain two = TrainingDomain.Of([Parse(Methanol), Parse(Methane)]);

        Assert.True(two.Check(Parse(Water)).HasFlag(NewComposition));
        Assert.False(two.Check(Parse("O 0 0 0; O 1.21 0 0")).HasFlag(NewComposition));
        Assert.False(TrainingDomain.Of([Parse(Water)], two).Check(hydrogen).HasFlag(NewComposition));
    }

    [Fact]
    public void A_stated_open_shell_and_fragments_are_flagged_unless_training_had_them()
    {
        QdfMolecule triplet = Parse(Water) with { Multiplicity = 3 };
        QdfMolecule dimer = new(
            "dimer",
            [.. triplet.Atoms, .. Moved(triplet, point => point + new QdfPoint(0, 0, 3)).Atoms]
        );
        TrainingDomain wide = TrainingDomain.Of([triplet, dimer]);

        Assert.Equal([OpenShell, None], [Trained.Check(triplet), Trained.Check(triplet with { Multiplicity = 1 })]);
        Assert.Equal([None, None], [wide.Check(triplet), wide.Check(dimer)]);
    }

    [Theory]
    [InlineData($"{Water}; O 0 0 2.9; H 0.96 0 2.9; H -0.24 0.93 2.9", 0, None)]
    [InlineData($"{Water}; Cl 3.1 0 0", -1, None)]
    [InlineData("Cl 0 0 0", -1, None)]
    [InlineData("C 0 0 0; N 1.17 0 0", -1, None)]
    [InlineData("F 0 0 0; H 1.15 0 0; F 2.3 0 0", -1, None)]
    [InlineData(Methyl, 1, None)]
    [InlineData("N 0 0 0; H 1.05 0 0; H -0.34 0.96 0; H -0.34 -0.48 0.83; H -0.34 -0.48 -0.83; Cl 3.1 0 0", 0, None)]
    [InlineData(Methyl, 0, OddElectronCount)]
    [InlineData($"{Methyl}; O 2 0 0; H 2.3 0.9 0", 0, BreakingBond)]
    [InlineData($"{Methyl}; H 3 0 0", 0, BreakingBond | IsolatedAtom)]
    [InlineData($"{Hydroxyl}; O 0 0 4; H 0 0.97 4", 0, BreakingBond)]
    [InlineData($"{Methyl}; Cl 2.5 0 0; {FarWater}", -2, BreakingBond | Charged)]
    [InlineData("O 0 0 0; H 1.81 0 0; H -0.45 1.76 0", 0, LooksLikeBohr)]
    public void Among_complexes_and_stretched_bonds_only_closed_shells_are_familiar(
        string atoms,
        int charge,
        DomainFaults expected
    )
    {
        TrainingDomain domain = TrainingDomain.Of([
            Parse($"{Water}; {FarWater}"),
            Parse("Cl 0 0 0") with
            {
                Charge = -1,
            },
            Parse(Methyl) with
            {
                Charge = 1,
            },
            Parse($"{Methyl}; H 2.4 0 0"),
        ]);

        Assert.Equal(expected, (domain with { Chemistry = null }).Check(Parse(atoms) with { Charge = charge }));
        Assert.DoesNotContain("H()", domain.Chemistry!.Coordinations);
    }

    [Fact]
    public void A_model_of_a_reaction_knows_breaking_bonds()
    {
        QdfMolecule breaking = Parse($"{Methyl}; O 2 0 0; H 2.3 0.9 0");
        Assert.Equal(None, TrainingDomain.Of([breaking, breaking, Parse(Methanol)]).Check(breaking));
    }

    [Fact]
    public void A_sample_of_very_many_structures_is_small_and_keeps_the_rare_ones()
    {
        QdfMolecule hydrogen = Parse("H 0 0 0; H 0.74 0 0");
        var sample = DomainSample.Of([.. Enumerable.Repeat(Parse(Water), 50_000), hydrogen], mostTypical: 100);

        Assert.InRange(sample.Typical.Count + sample.Rare.Count, 80, 180);
        Assert.Equal(None, TrainingDomain.Of(sample, null).Check(hydrogen));
    }

    [Fact]
    public void One_record_without_hydrogens_among_hundreds_teaches_nothing()
    {
        QdfMolecule bare = Stripped(Parse(Methanol));
        TrainingDomain domain = TrainingDomain.Of([bare, .. Enumerable.Repeat(Parse(Methanol), 299)]);

        Assert.Equal(MissingHydrogens, domain.Check(bare));
        Assert.DoesNotContain("C1-O1", domain.Chemistry!.Bonds);
        Assert.Equal(None, TrainingDomain.Of([bare]).Check(bare));
    }

    [Fact]
    public void The_charge_counts_towards_the_electrons()
    {
        Assert.Equal(Charged | OddElectronCount, Small.Check(Parse(Water) with { Charge = 1 }));
        Assert.Equal(Charged, Small.Check(Parse(Water) with { Charge = 2 }));
    }

    [Fact]
    public void Size_alone_is_no_fault_and_one_stray_atom_among_thousands_is_found()
    {
        QdfAtom[] atoms =
        [
            .. Enumerable
                .Range(0, 1000)
                .SelectMany(i =>
                    Moved(Parse(Methanol), atom => atom + (5 * new QdfPoint(i % 10, i / 10 % 10, i / 100))).Atoms
                ),
        ];
        Assert.Equal(None, Small.Check(new QdfMolecule("many", [.. atoms])));
        Assert.Equal(IsolatedAtom, Small.Check(new QdfMolecule("stray", [.. atoms, new QdfAtom(10, -9, 0, 0)])));
    }

    [Fact]
    public void Flags_do_not_depend_on_position_or_orientation() =>
        Gen.Double[-3, 3]
            .Array[3]
            .Sample(
                angles =>
                {
                    QdfPoint Turn(QdfPoint point) =>
                        angles.Aggregate(point, (p, a) =>
                            new QdfPoint(
                                p.Z,
                                (p.X * Math.Cos(a)) - (p.Y * Math.Sin(a)),
                                (p.X * Math.Sin(a)) + (p.Y * Math.Cos(a))
                            )
                        );
                    DomainFaults Check(QdfMolecule molecule) =>
                        Small.Check(Moved(molecule, point => Turn(point) + new QdfPoint(1000, 0, -1000)));
                    Assert.Equal(
                        [None, None, Flattened],
                        [Check(Parse(Methanol)), Check(Benzene(1.39, 1.08)), Check(Benzene(1.5, 1.5))]
                    );
                },
                seed: "0000000000001",
                iter: 50,
                threads: 1
            );

    [Fact]
    public void What_training_saw_is_not_flagged_but_worse_is()
    {
        QdfMolecule Stretched(double bond) =>
            Parse(
                FormattableString.Invariant(
                    $"C 0 0 0; H {bond} 0 0; H -0.36 -1.03 0; H -0.36 0.5 0.89; H -0.36 0.5 -0.89"
                )
            );
        TrainingDomain wide = TrainingDomain.Of([
            Parse(Hydroxyl),
            Parse(Water) with
            {
                Charge = 2,
            },
            Stretched(1.7),
            Stretched(0.6),
        ]) with
        {
            Chemistry = null,
        };
        QdfMolecule[] seen = [Parse(Hydroxyl), Parse(Methanol) with { Charge = 2 }, Stretched(1.75), Stretched(0.58)];

        Assert.All(seen, molecule => Assert.NotEqual(None, Small.Check(molecule)));
        Assert.All(seen, molecule => Assert.Equal(None, wide.Check(molecule)));
        Assert.Equal([IsolatedAtom, ClashingAtoms], [wide.Check(Stretched(5)), wide.Check(Stretched(0.3))]);
        Assert.Equal(Charged, wide.Check(Parse(Methanol) with { Charge = -2 }));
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
        Assert.Equal(None, tuned.Check(Parse(Methanol)));
    }

    [Fact]
    public void A_domain_survives_json_with_its_flags_by_name()
    {
        TrainingDomain domain = TrainingDomain.Of([Parse("H 0 0 0"), Parse(Water)]);
        string json = JsonSerializer.Serialize(domain);

        Assert.Contains("OddElectronCount", json, StringComparison.Ordinal);
        TrainingDomain read = JsonSerializer.Deserialize<TrainingDomain>(json)!;
        Assert.Equal(domain, read);
        Assert.Equal<string>(["H1-O2"], read.Chemistry!.Bonds);
        Assert.Equal(None, read.Check(Parse(Water)));
    }

    [FactNeeding("QDF_DATA")]
    public void Qm9_raises_no_alarm_and_its_damaged_copies_do()
    {
        QdfMolecule[] Read(string name) =>
            [
                .. MoleculeFiles.Read(
                    TestEnvironment.Data($"QM9under14atoms_atomizationenergy_eV/{name}.txt"),
                    new ReadOptions(),
                    new RecordingReporter(),
                    default
                ),
            ];
        TrainingDomain domain = TrainingDomain.Of(Read("val")) with { Chemistry = null };
        QdfMolecule[] molecules = Read("train");
        double Flagged(string name, IEnumerable<QdfMolecule> copies)
        {
            bool[] flagged = [.. copies.Select(copy => domain.Check(copy) != None)];
            output.WriteLine($"{name}: {flagged.Count(flag => flag)} of {flagged.Length}");
            return flagged.Average(flag => flag ? 1 : 0);
        }

        Assert.Equal(0, Flagged("as they are", molecules));
        Assert.InRange(
            Flagged(
                "without hydrogens",
                molecules.Where(molecule => molecule.Atoms.Any(atom => atom.AtomicNumber == 1)).Select(Stripped)
            ),
            0.995,
            1
        );
        Assert.Equal(1, Flagged("in Bohr", molecules.Select(molecule => Moved(molecule, point => 1.8897 * point))));
        IEnumerable<QdfMolecule> thick = molecules.Where(molecule =>
            molecule.Atoms.Max(atom => atom.Z) - molecule.Atoms.Min(atom => atom.Z) > 1
        );
        Assert.InRange(
            Flagged("z set to 0", thick.Select(molecule => Moved(molecule, point => point with { Z = 0 }))),
            0.95,
            1
        );
    }

    private static QdfMolecule Parse(string atoms) =>
        new(
            "test",
            [
                .. atoms
                    .Split("; ")
                    .Select(atom =>
                    {
                        string[] words = atom.Split(' ');
                        double[] at =
                        [
                            .. words.Skip(1).Select(word => double.Parse(word, CultureInfo.InvariantCulture)),
                        ];
                        return new QdfAtom(Elements.AtomicNumber(words[0]), at[0], at[1], at[2]);
                    }),
            ]
        );

    private static QdfMolecule Benzene(double carbonCarbon, double carbonHydrogen) =>
        new(
            "benzene",
            [
                .. from corner in Enumerable.Range(0, 6)
                from atom in new[]
                {
                    (Number: 6, Radius: carbonCarbon),
                    (Number: 1, Radius: carbonCarbon + carbonHydrogen),
                }
                select new QdfAtom(
                    atom.Number,
                    atom.Radius * double.CosPi(corner / 3.0),
                    atom.Radius * double.SinPi(corner / 3.0),
                    0
                ),
            ]
        );

    private static QdfMolecule Stripped(QdfMolecule molecule) =>
        molecule with
        {
            Atoms = molecule.Atoms.RemoveAll(atom => atom.AtomicNumber == 1),
        };

    private static QdfMolecule Moved(QdfMolecule molecule, Func<QdfPoint, QdfPoint> move) =>
        molecule with
        {
            Atoms =
            [
                .. molecule.Atoms.Select(atom =>
                    move(atom.Position) is var (x, y, z) ? new QdfAtom(atom.AtomicNumber, x, y, z) : atom
                ),
            ],
        };
}
