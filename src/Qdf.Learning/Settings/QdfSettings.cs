using Qdf.Chemistry.Bonding;
using static Qdf.Learning.Settings.SettingRole;

namespace Qdf.Learning.Settings;

/// <summary>
/// Every setting with its valid range. The defaults are in the presets' files. The initial values here stand in for
/// keys that an older file lacks, so they never change. Null means "choose for me", and a trained model records the
/// choice.
/// </summary>
public sealed record QdfSettings
{
    [Setting("The model and its default settings.", Role = Architecture)]
    public QdfPreset Preset { get; init; } = QdfPreset.Pair;

    [Setting("Published trains as the paper does, and Fast as Pair is trained.", Since = 2)]
    public TrainingRecipe Recipe { get; init; }

    [Setting("The labels to learn.")]
    public IReadOnlyList<string>? Target { get; init; }

    [Setting("Passes over the training molecules.", Min = 1, Max = 1_000_000)]
    public int? Epochs { get; init; }

    [Setting("Molecules per step.", Min = 1, Max = 4096)]
    public int? BatchSize { get; init; }

    [Setting("The highest rate of the schedule.", Min = 1e-9, Max = 1000)]
    public double LearningRate { get; init; } = 3e-3;

    [Setting("Decides the split, the initial weights and the order of molecules.", Min = 0, Max = int.MaxValue)]
    public int Seed { get; init; }

    [Setting(
        "What the split keeps together: Molecule for conformers of one bond graph, Formula, Id or None.",
        Since = 2
    )]
    public MoleculeGrouping GroupBy { get; init; }

    [Setting(
        "Cross-validation: divides all but the test molecules into this many parts.",
        Min = 2,
        Max = 1000,
        Since = 2
    )]
    public int? Folds { get; init; }

    [Setting("Which of the Folds is for validation.", Min = 1, Max = 1000, Since = 2)]
    public int? Fold { get; init; }

    [Setting("Sum for targets that grow with the molecule, Mean for others, Auto to judge each.")]
    public Pooling Pooling { get; init; } = Pooling.Auto;

    [Setting("Disturbs half of each step's molecules by up to this many Angstrom.", Min = 0, Max = 0.5, Since = 2)]
    public double GeometryNoise { get; init; }

    [Setting(
        "N: the number of molecular orbitals and the width of the functional.",
        Min = 1,
        Max = 2048,
        Role = Architecture
    )]
    public int Dimension { get; init; } = 128;

    [Setting("L: the layers of the energy functional.", Min = 1, Max = 32, Role = Architecture)]
    public int FunctionalLayers { get; init; } = 4;

    [Setting("N': the width of the Hohenberg-Kohn map.", Min = 1, Max = 2048, Role = Architecture)]
    public int HkDimension { get; init; } = 64;

    [Setting("L': the hidden layers of the Hohenberg-Kohn map.", Min = 1, Max = 32, Role = Architecture)]
    public int HkLayers { get; init; } = 1;

    [Setting("The weight of the Hohenberg-Kohn constraint.", Min = 0, Max = 1000)]
    public double HkWeight { get; init; } = 0.02;

    [Setting("Knots on which training interpolates the Hohenberg-Kohn map. 0 uses every point.", Min = 0, Max = 65536)]
    public int HkKnots { get; init; } = 256;

    [Setting("s: the radius of the grid around each atom, in Angstrom.", Min = 0.05, Max = 5, Role = Architecture)]
    public double Radius { get; init; } = 0.75;

    [Setting("g: the spacing of the grid, in Angstrom.", Min = 0.02, Max = 5, Role = Architecture)]
    public double Interval { get; init; } = 0.3;

    [Setting(
        "A split-valence basis set such as 6-31G, 3-21G or 6-311G.",
        Pattern = "^[1-9]-[1-9]{1,3}[Gg]$",
        Role = Architecture
    )]
    public string BasisSet { get; init; } = "6-31G";

    [Setting(
        "Analytic divides by the paper's Z(q, zeta); Grid scales to unit length on the grid.",
        Role = Architecture
    )]
    public BasisNormalization BasisNormalization { get; init; } = BasisNormalization.Grid;

    [Setting(
        "The highest principal quantum number in the basis. The authors' code stops at 2.",
        Min = 2,
        Max = 7,
        Role = Architecture
    )]
    public int HighestShell { get; init; } = 7;

    [Setting("What the learning rate is multiplied by every DecayEpochs.", Min = 1e-6, Max = 1)]
    public double DecayFactor { get; init; } = 0.5;

    [Setting("Epochs between two decays of the learning rate.", Min = 1, Max = 1_000_000)]
    public int DecayEpochs { get; init; } = 200;

    [Setting("The graph convolution layers.", Min = 1, Max = 32, Role = Architecture)]
    public int ConvolutionLayers { get; init; } = 6;

    [Setting("Atoms closer than this get a point between them, in Angstrom.", Min = 1, Max = 6, Role = Architecture)]
    public double PairCutoff { get; init; } = 2;

    [Setting(
        "The distance at which a basis function reaches zero, in Angstrom.",
        Min = 2,
        Max = 10,
        Role = Architecture
    )]
    public double BasisCutoff { get; init; } = 3.5;

    [Setting(
        "Layers after which the points of neighbouring atoms exchange what they see.",
        Min = 0,
        Max = 30,
        Role = Architecture
    )]
    public int Refinements { get; init; } = 2;

    [Setting(
        "Rounds in which points and atoms exchange what they see.",
        Min = 1,
        Max = 16,
        Role = Architecture,
        Since = 2
    )]
    public int Rounds { get; init; } = 3;

    [Setting(
        "The vectors on each atom, and the width of an edge. Multiples of 16 are fastest.",
        Min = 1,
        Max = 512,
        Role = Architecture,
        Since = 2
    )]
    public int Channels { get; init; } = 32;

    [Setting(
        "Atoms closer than this exchange thin messages, in Angstrom.",
        Min = 2.7,
        Max = 10,
        Role = Architecture,
        Since = 2
    )]
    public double EdgeCutoff { get; init; } = 5;

    [Setting(
        "The reach of charges and dispersion, in Angstrom. 0 leaves them out of Polar.",
        Min = 0,
        Max = 20,
        Role = Architecture,
        Since = 2
    )]
    public double FarCutoff { get; init; }

    [Setting(
        "Scales the width of the Gaussian shells. Narrow ones learn faster, and need more data.",
        Min = 0.3,
        Max = 3,
        Role = Architecture,
        Since = 2
    )]
    public double ShellWidth { get; init; } = 1;

    [Setting(
        "Names a head, such as Water, that alone is trained, on the frozen InitialModel.",
        Pattern = "^[A-Za-z0-9][A-Za-z0-9-]{0,39}$",
        Role = Architecture,
        Since = 2
    )]
    public string? Head { get; init; }

    [Setting("The head's own rounds. Defaults to 1.", Min = 0, Max = 16, Role = Architecture, Since = 2)]
    public int? HeadRounds { get; init; }

    [Setting(
        "Makes the head a solvent of this dielectric constant.",
        Min = 1,
        Max = 1000,
        Role = Architecture,
        Since = 2
    )]
    public double? Permittivity { get; init; }

    [Setting("The weight of the error in differences between related structures.", Min = 0, Max = 1000, Since = 2)]
    public double ConformerWeight { get; init; }

    [Setting("The weight of the error in forces and stress.", Min = 0, Max = 1000, Since = 2)]
    public double ForceWeight { get; init; } = 2;

    [Setting("The weight of the error in atomic charges.", Min = 0, Max = 1000, Since = 2)]
    public double ChargeWeight { get; init; }

    [Setting("The weight of the share of misplaced electrons.", Min = 0.001, Max = 1000, Since = 2)]
    public double DensityWeight { get; init; } = 10;

    [Setting("What updates the hidden matrices. Adam updates the other weights.")]
    public OptimizerKind Optimizer { get; init; } = OptimizerKind.Muon;

    [Setting("Decoupled weight decay of the matrices.", Min = 0, Max = 10)]
    public double WeightDecay { get; init; } = 0.05;

    [Setting(
        "Stop after this many epochs without a better validation error.",
        Min = 1,
        Max = 1_000_000,
        Role = Execution
    )]
    public int? Patience { get; init; }

    [Setting("Stop after training for this long, such as 00:30:00.", Role = Execution)]
    public TimeSpan? TimeLimit { get; init; }

    [Setting("auto, cpu, cuda or cuda:n.", Pattern = @"(?i)^(auto|cpu|cuda(:[0-9]{1,3})?)$", Role = Execution)]
    public string Device { get; init; } = "auto";

    [Setting("CPU threads. Defaults to every core.", Min = 1, Max = 1024, Role = Execution)]
    public int? Threads { get; init; }

    [Setting("Auto uses the fused kernels on a CPU; Tensor uses plain TorchSharp operations.", Role = Execution)]
    public KernelPath Kernels { get; init; } = KernelPath.Auto;

    [Setting("Memory for points and edges that are kept between epochs.", Min = 0, Max = 1_000_000, Role = Execution)]
    public int CacheMegabytes { get; init; } = 512;

    /// <summary>Only the settings of its preset: any other would look as if it had been used.</summary>
    public override string ToString() =>
        string.Join(
            "; ",
            SettingCatalog.For(this).Select(setting => $"{setting.Name}={SettingDefinition.Format(setting.Get(this))}")
        );
}
