using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Families.Polar;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Kernels.Gpu;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Tests.Forces;
using Qdf.Learning.Tests.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Kernels;

/// <summary>
/// The lists that a GPU's kernels find, run in a loop, against those of the host. Their order may differ.
/// </summary>
public sealed class GpuNeighbourTests
{
    // Triclinic, far smaller than the cutoff, and with an atom outside.
    private static readonly QdfMolecule Crystal = Small.Molecule(
        "crystal",
        (6, 0.1, 0, 0),
        (16, 1.2, 0.6, 0.3),
        (1, -0.5, 0.7, 5.4)
    ) with
    {
        Cell = new QdfCell(new(3.1, 0, 0.2), new(0.9, 2.8, 0), new(-0.4, 0.6, 2.5), true, true, true),
    };

    private static readonly QdfMolecule Atom = Small.Molecule("atom", (8, 0, 0, 0));

    private static readonly Dictionary<string, QdfMolecule[]> Batches = new()
    {
        ["atom"] = [Atom],
        ["molecules"] = [Atom, Small.Thiol, Atom, .. Small.Sample[..3], Atom],
        ["cells"] =
        [
            Crystal,
            Small.Thiol,
            Crystal with
            {
                Cell = Crystal.Cell! with { PeriodicC = false },
            },
            Crystal with
            {
                Cell = new QdfCell(default, Crystal.Cell!.B, default, false, true, false),
            },
        ],
        ["many cubes"] = [Cloud(150, side: 19, default)],
        ["far apart"] =
        [
            new QdfMolecule(
                "two",
                [.. Cloud(20, side: 9, new(-3e4, 0, 2e4)).Atoms, .. Cloud(30, side: 9, new(1e4, 5e4, 0)).Atoms]
            ),
        ],
    };

    public GpuNeighbourTests() => TorchRuntime.Load();

    public static TheoryData<string> Names => [.. Batches.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Polars_graph_is_the_hosts(string name)
    {
        using var scope = NewDisposeScope();
        foreach (double farCutoff in new[] { 0, 7.5 })
        {
            QdfSettings settings = Small.Settings(QdfPreset.Polar) with { FarCutoff = farCutoff };
            Architecture architecture = Small.RandomModel(settings, true).Architecture();
            PolarGraph Graph(IKernels kernels) =>
                PolarGraph.For(
                    new Batch(Array.ConvertAll(Batches[name], each => PolarField.For(each, architecture, kernels))),
                    architecture,
                    kernels
                );
            (PolarGraph host, PolarGraph gpu) = (Graph(new TensorKernels()), Graph(new GpuKernels(new LoopLauncher())));

            Assert.NotNull(SiteBatch.Of(gpu.Batch));
            Assert.Equal(host.Starts.Host, gpu.Starts.Host);
            Assert.Equal(Described(host), Described(gpu), (a, b) =>
                a.Zip(b).All(pair => Math.Abs(pair.First - pair.Second) < 2e-6)
            );
        }
    }

    [Theory]
    [InlineData("atom")]
    [InlineData("molecules")]
    [InlineData("many cubes")]
    [InlineData("far apart")]
    public void Pair_gives_the_values_of_the_hosts_points(string name)
    {
        using var scope = NewDisposeScope();
        QdfModel model = Small.RandomModel(Small.Settings(QdfPreset.Pair), true);
        using var weights = new WeightTensors(model.Weights, CPU);
        Tensor Values(IKernels kernels)
        {
            Network network = model.Architecture().Build(kernels, weights);
            var batch = new Batch(Array.ConvertAll(Batches[name], network.Field));
            Assert.Equal(kernels is GpuKernels, SiteBatch.Of(batch) is not null);
            return network.Forward(batch).Values;
        }

        Small.AssertClose(Values(new TensorKernels()), Values(new GpuKernels(new LoopLauncher())), 1e-5, "The values");
    }

    private static QdfMolecule Cloud(int atoms, double side, QdfPoint centre)
    {
        var random = new Random(atoms);
        int[] elements = [1, 6, 16];
        return new QdfMolecule(
            "cloud",
            [
                .. Enumerable
                    .Range(0, atoms)
                    .Select(n => new QdfAtom(elements[n % 3], 0, 0, 0).At(centre + Morse.Shake(random, side / 2))),
            ]
        );
    }

    // A row for each edge, link, point and entry. It names others by their atoms and vectors, and not by their places.
    private static List<double[]> Described(PolarGraph g)
    {
        float[] r = g.Vectors(CPU).ToFloats();
        double[] Edge(int e) => [g.Molecules[e], g.Ends[2 * e], g.Ends[(2 * e) + 1], .. r[(3 * e)..(3 * (e + 1))]];
        double[] NearEdge(int e) => [.. Edge(g.NearPlaces?[e] ?? e), g.RadiusSums[e]];
        double[] Link(int l) => [g.Near.Ends[l], g.Near.Senders[l], l % 2, .. NearEdge(g.Near.LinkEdges[l])];
        double[] Picked(SparseRows picks, int p) =>
            [picks.Columns[2 * p], picks.Columns[(2 * p) + 1], picks.RowOfEachEntry[(2 * p) + 1] - p];
        double[] Point(int p) =>
            [
                .. Link(g.PointLinks[p]),
                .. NearEdge(g.PointEdges[p]),
                g.I[p],
                g.J[p],
                g.PairReaches[p],
                .. Picked(g.EndsToPoints, p),
                .. Picked(g.ElementsToPoints, p),
            ];
        double[] Entry(int n) =>
            [
                .. Link(g.PointLinks[g.EntryPoints[n]]),
                .. Link(g.EntryLinks[n]),
                g.EntrySlots[n] - (6 * g.EntryPoints[n]),
            ];

        var order = Comparer<double[]>.Create(
            (a, b) => a.Zip(b, (x, y) => Math.Abs(x - y) < 1e-3 ? 0 : x.CompareTo(y)).FirstOrDefault(sign => sign != 0)
        );
        IEnumerable<double[]> Rows(int count, Func<int, double[]> row) =>
            Enumerable.Range(0, count).Select(row).Order(order);
        return
        [
            .. Rows(g.Count, Edge),
            .. Rows(g.Near.Ends.Length, Link),
            .. Rows(g.Points, Point),
            .. Rows(g.EntryLinks.Length, Entry),
        ];
    }
}
