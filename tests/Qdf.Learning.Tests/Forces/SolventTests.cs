using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Families.General;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Tests.Models;
using Qdf.Learning.Tests.Runs;

namespace Qdf.Learning.Tests.Forces;

/// <summary>Heads on a frozen General model, and the solvents among them.</summary>
public sealed class SolventTests
{
    private const double Coulomb = 14.399645;

    private static readonly Lazy<QdfModel> Gas = new(() =>
        Tiny.Train(Morse.Request(("Preset", "General"), ("Epochs", 3)), Morse.Waters(40))
    );

    private static readonly Lazy<QdfModel> Brine = new(() => TrainHead(Gas.Value, epochs: 30));

    // Without weights, a hydrogen's radius is its covalent one plus 0.9 Å.
    [Theory]
    [InlineData(1, 80)]
    [InlineData(-2, 2)]
    public void A_lone_ion_has_the_energy_of_Born(int charge, double permittivity)
    {
        QdfMolecule ion = Small.Molecule("ion", (1, 0, 0, 0)) with { Charge = charge };
        double expected = -(1 - (1 / permittivity)) * Coulomb * charge * charge / (2 * 1.21);
        Assert.Equal(expected, WithoutWeights(permittivity).In("Brine").At(ion)[0].Energy, 1e-4);
    }

    [Theory]
    [InlineData(9, 9)]
    [InlineData(15.1, 13)]
    public void Distant_ions_repel_less_by_the_permittivity(double distance, double levelledOff)
    {
        QdfMolecule ion = Small.Molecule("ion", (1, 0, 0, 0)) with { Charge = 1 };
        QdfMolecule pair = Small.Molecule("ions", (1, distance, 0, 0), (1, 0, 0, 0)) with { Charge = 2 };
        SurfacePoint[] points = WithoutWeights(permittivity: 4).In("Brine").At(pair, ion);
        Assert.Equal(Coulomb / levelledOff / 4, points[0].Energy - (2 * points[1].Energy), 0.003);
    }

    [Fact]
    public void A_stored_solvent_adds_what_it_learned_and_leaves_the_gas_alone()
    {
        using var folder = new TempFolder();
        ModelFile.Write(Gas.Value.With(Brine.Value), folder["model.safetensors"]);
        QdfModel model = ModelFile.Read(folder["model.safetensors"]);
        QdfMolecule unseen = Solvation(1, seed: 1)[0];

        (SurfacePoint gas, SurfacePoint wet) = (model.At(unseen)[0], model.In("BRINE").At(unseen)[0]);

        Assert.Equal(["Brine"], model.Solvents);
        Assert.Equal(Gas.Value.At(unseen)[0].Energy, gas.Energy);
        Assert.Equal(unseen.Properties[unseen.EnergyLabel!] / 23.0605, wet.Energy - gas.Energy, 0.02);
        Assert.Equal(Brine.Value.At(unseen)[0].Energy, wet.Energy - gas.Energy, 1e-5);
        Assert.Equal(
            double.Hypot(gas.Uncertainty!.Value, wet.SolvationUncertainty!.Value),
            wet.Uncertainty!.Value,
            1e-6
        );
        Assert.Equal(Brine.Value.At(unseen)[0].Uncertainty!.Value, wet.SolvationUncertainty.Value, 1e-6);
    }

    [Fact]
    public void Solvated_forces_are_the_slope_of_the_energy()
    {
        const double Step = 0.003;
        QdfModel model = Gas.Value.With(Brine.Value).In("Brine");
        QdfMolecule[] waters = Morse.Waters(2, seed: 2);
        QdfMolecule ion = new("pair", [.. waters[0].Atoms, .. waters[1].Moved(x => x + new QdfPoint(3, 1, 0)).Atoms])
        {
            Charge = -1,
        };
        (SurfacePoint wet, SurfacePoint gas) = (model.At(ion)[0], Gas.Value.At(ion)[0]);
        foreach ((int n, QdfAtom atom) in ion.Atoms.Index())
        {
            QdfMolecule Pushed(double by) => ion.Moved(x => x == atom.Position ? x + new QdfPoint(by, 0, 0) : x);
            SurfacePoint[] ends = model.At(Pushed(-Step), Pushed(Step));
            Assert.Equal((ends[0].Energy - ends[1].Energy) / (2 * Step), wet.Forces[n].X, 0.003);
        }

        Assert.Contains(wet.Forces.Zip(gas.Forces), pair => Math.Abs(pair.First.X - pair.Second.X) > 0.03);
    }

    [Fact]
    public void A_head_fits_only_the_weights_that_it_was_trained_on()
    {
        QdfModel tuned = Tiny.Train(Morse.Request(("Preset", "General"), ("Epochs", 1)), Morse.Waters(12));
        QdfModel again = TrainHead(Brine.Value, epochs: 1);

        Assert.Same(again, Assert.Single(Gas.Value.With(Brine.Value).With(again).Heads));
        Assert.Equal(LearningErrors.HeadDoesNotFit, Assert.Throws<QdfException>(() => tuned.With(again)).ErrorId);
        Assert.Equal(LearningErrors.HeadDoesNotFit, Assert.Throws<QdfException>(() => tuned.With(tuned)).ErrorId);
    }

    [Fact]
    public void A_head_needs_a_model_that_knows_its_elements()
    {
        QdfMolecule[] sulfides = Array.ConvertAll(Solvation(12), water =>
            water with
            {
                Atoms = water.Atoms.SetItem(0, water.Atoms[0] with { AtomicNumber = 16 }),
            }
        );
        var request = Morse.Request(("Preset", "General"), ("Head", "Brine"));
        string Failure(QdfModel? initial) =>
            Assert.Throws<QdfException>(() => Tiny.Train(request with { InitialModel = initial }, sulfides)).ErrorId;

        Assert.Equal(SettingErrors.ConflictingSettings, Failure(null));
        Assert.Equal(LearningErrors.ElementNotInModel, Failure(Gas.Value));
    }

    private static QdfModel TrainHead(QdfModel initial, int epochs) =>
        Tiny.Train(
            Morse.Request(("Head", "Brine"), ("Permittivity", 60), ("Epochs", epochs)) with
            {
                InitialModel = initial,
            },
            Solvation(60)
        );

    // In kcal/mol, under the name of the gas's energy: a pull between the hydrogens.
    private static QdfMolecule[] Solvation(int count, int seed = 0) =>
        Array.ConvertAll(Morse.Waters(count, seed), water =>
        {
            QdfPoint apart = water.Atoms[2].Position - water.Atoms[1].Position;
            return water.WithLabel(water.EnergyLabel!, (3 * apart.Dot(apart)) - 13, "kcal/mol") with
            {
                Forces = [default, 6 * apart, -6 * apart],
                EnergyLabel = water.EnergyLabel,
            };
        });

    private static QdfModel WithoutWeights(double permittivity)
    {
        static QdfModel Empty(QdfSettings settings) => Small.WithoutWeights(settings, ["H"], hasForces: true);
        QdfSettings gas = Small.Settings(QdfPreset.General);
        return Empty(gas).With(Empty(gas with { Head = "Brine", Permittivity = permittivity }));
    }
}
