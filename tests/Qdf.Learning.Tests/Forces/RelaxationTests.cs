using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Jobs;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;
using Qdf.Learning.Tests.Models;
using Qdf.Learning.Tests.Runs;

namespace Qdf.Learning.Tests.Forces;

public sealed class RelaxationTests
{
    [Fact]
    public void Molecules_reach_the_minimum_of_their_labels_in_input_order()
    {
        QdfMolecule[] starts = Morse.Waters(12, seed: 5);
        Relaxed[] descents = Relax(Morse.Water, new(1e-3, 30, Cell: false), starts);

        Assert.Equal(starts.Select(start => start.Id), descents.Select(descent => descent.Point.Molecule.Id));
        Assert.All(descents, descent =>
        {
            QdfPoint[] x = [.. descent.Point.Molecule.Atoms.Select(atom => atom.Position)];
            Assert.True(descent.Converged);
            Assert.Equal(
                [Morse.Bond, Morse.Bond, Morse.Span],
                [x[0].DistanceTo(x[1]), x[0].DistanceTo(x[2]), x[1].DistanceTo(x[2])],
                (a, b) => Math.Abs(a - b) < 0.01
            );
            Assert.InRange(Morse.Water.At(descent.Point.Molecule)[0].Forces.Longest(), 0, 1.1e-3);
        });
    }

    [Fact]
    public void A_descent_that_is_cut_short_says_so_and_never_ends_higher()
    {
        QdfMolecule[] starts = Morse.Waters(12, seed: 5);
        Assert.All(Relax(Morse.Water, new(1e-4, 1, Cell: false), starts).Zip(Morse.Water.At(starts)), pair =>
        {
            Assert.Equal((false, 1), (pair.First.Converged, pair.First.Steps));
            Assert.True(pair.First.Point.Energy <= pair.Second.Energy + 1e-4);
        });
    }

    [Fact]
    public void A_crystal_learned_from_its_stress_relaxes_to_its_lattice_and_a_slab_keeps_its_height()
    {
        var random = new Random(0);
        QdfMolecule Strained(int n)
        {
            QdfMolecule crystal = Morse.Crystal(2.4 + (0.25 * random.NextDouble()));
            return crystal with { Id = $"c{n}", Cell = crystal.Cell!.Map(edge => edge + Morse.Shake(random, 0.05)) };
        }

        QdfMolecule[] cells = [.. Enumerable.Range(0, 81).Select(Strained).Select(Morse.Labelled)];
        QdfModel model = Tiny.Train(Morse.Request(("Epochs", 25)), cells[1..]);
        QdfMolecule layer = Morse.Crystal(2.6) with
        {
            Cell = new QdfCell(new(2.6, 0, 0), new(1.3, 2.25, 0), new(0, 0, 9), true, true, false),
        };
        Relaxed[] ends = Relax(model, new(1e-3, 60, Cell: true), cells[0], layer);

        Assert.True(ends[0].Converged);
        Assert.All(ends[0].Point.Molecule.Cell!.Edges, edge =>
            Assert.Equal(Morse.Neighbours, edge.DistanceTo(default), 0.015)
        );
        Assert.Equal(layer.Cell.C, ends[1].Point.Molecule.Cell!.C);
        Assert.NotEqual(layer.Cell.A, ends[1].Point.Molecule.Cell!.A);
        Assert.Equal(cells[0].Cell, Relax(model, new(1e-3, 60, Cell: false), cells[0])[0].Point.Molecule.Cell);
    }

    [Fact]
    public void Changed_bonds_are_named()
    {
        QdfMolecule Proton(double x) => Small.Molecule("hop", (8, 0, 0, 0), (1, x, 0, 0), (7, 2.8, 0, 0));
        Assert.Equal("broke O1-H2; formed H2-N3", BondChanges.Between(Proton(1), Proton(1.8)).ToString());
        Assert.False(BondChanges.Between(Proton(1), Proton(0.9)).Any);
    }

    private static Relaxed[] Relax(QdfModel model, Relaxer relaxer, params QdfMolecule[] molecules)
    {
        using var predictor = new Predictor(model, "cpu", 2);
        var runner = new JobRunner(new EnergySurface(model, predictor, new RecordingReporter(), default));
        return [.. runner.Run(molecules, (job, start) => relaxer.Run(job, start)).Select(end => end.Outcome.Result)];
    }
}
