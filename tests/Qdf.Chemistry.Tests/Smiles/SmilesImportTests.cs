using System.Diagnostics;
using System.Globalization;
using Qdf.Chemistry.Formats;
using Qdf.Chemistry.OpenBabel;
using Qdf.Chemistry.Smiles;
using Qdf.Chemistry.Tests.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Smiles;

public sealed class SmilesImportTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [FactNeeding("obabel")]
    public void Open_Babel_sees_the_same_molecule_in_the_coordinates()
    {
        string[] smiles =
        [
            "N[C@@H](C)C(=O)O",
            "[C@H](F)(Cl)Br",
            "C[S@](=O)CC",
            "C/C=C\\Cl",
            "C(/F)=C/Cl",
            "O[C@@H]1[C@@H]2C[C@H]1[C@@]12CCO1",
            "C[C@@H]1CC/C1=C/F",
        ];
        IEnumerable<string> frames = Build(smiles)
            .Clean()
            .Select(each => $"{each.AtomCount}\nm\n{string.Join('\n', each.Atoms)}\n");
        Assert.Equal(
            Canonical("-ismi", string.Join('\n', smiles)),
            frames.Select(frame => Canonical("-ixyz", frame).Single())
        );
    }

    [FactNeeding("obabel")]
    public void Butane_is_anti_and_converged_whatever_stands_beside_it()
    {
        QdfMolecule butane = Build(["CCCC"]).Clean()[0];
        Assert.Equal(("CCCC", 0, null), (butane.Id, butane.Charge, butane.Multiplicity));
        Assert.InRange(butane.Atoms[0].Position.DistanceTo(butane.Atoms[3].Position), 3.85, 3.92);

        // RDKit's MMFF94 gives -5.076 kcal/mol at the minimum.
        string energy = Babel(
            ["-isdf", "-otxt", "--energy", "--ff", "MMFF94", "--append", "Energy"],
            MolBlock.Write("", butane.Atoms, butane.Bonding!)
        );
        Assert.Equal(-5.076, double.Parse(energy, CultureInfo.InvariantCulture), 0.01);
        Assert.Equal(butane.Atoms.ToArray(), Build(["CC(C)C", "CCCC"]).Clean()[1].Atoms.ToArray());
    }

    [FactNeeding("obabel")]
    public void A_file_keeps_order_names_and_states_and_loses_only_its_bad_rows()
    {
        ReadResult result = Read(
            "a.smi",
            "# list\nO water\nC1CC open\n\n[NH4+].[Cl-]\tsalt\n[CH3] |^1:0| methyl\n[OH-]\n[H][H]\n"
        );
        result.Failed(SmilesErrors.InvalidSmiles, 3, "water", "salt", "methyl", "[OH-]", "[H][H]");
        Assert.Equal(
            [(0, null), (0, null), (0, 2), (-1, null), (0, null)],
            result.Molecules.Select(each => (each.Charge, each.Multiplicity))
        );
        QdfMolecule salt = result.Molecules[1];
        Assert.InRange(
            salt.Atoms.Where(atom => atom.Element != "Cl")
                .Min(atom => atom.Position.DistanceTo(salt.Atoms[1].Position)),
            3.99,
            6
        );
        Assert.Contains("UFF", result.Reporter.Warnings[^1], StringComparison.Ordinal);
    }

    [FactNeeding("obabel")]
    public void Stereochemistry_that_cannot_exist_is_an_error() =>
        Build(["[C@H]12CC[C@@H](C1)CC2", "O"]).Failed(SmilesErrors.EmbeddingFailed, null, "O");

    [FactNeeding("obabel")]
    public void A_lone_pair_beside_a_ring_digit_is_warned_of_and_a_cage_is_built_either_way()
    {
        ReadResult result = Build(["C[C@H]1C[N@]2CC[C@H]1C2", "C[C@H]1C[N@@]2CC[C@H]1C2"]);
        Assert.Empty(result.Reporter.Failures);
        Assert.Equal(2, result.Reporter.Warnings.Count(text => text.Contains("Toolkits", StringComparison.Ordinal)));
    }

    [TheoryNeeding("sh")]
    [InlineData("a.smi", "[Ne],neon\n[Ar],argon, liquid\n")]
    [InlineData("a.smi", "[Ne];neon;1,5\n[Ar];argon;2\n")]
    [InlineData("a.csv", "\"[Ne]\",\"neon\"\n\"[Ar]\",\"argon\"\n")]
    public void A_list_may_have_commas_without_a_header(string name, string text) =>
        Assert.Equal(["neon", "argon"], Read(name, text, FakeOpenBabel.In(_folder, "exit 1")).Ids);

    // Lone atoms never reach the program, so these need only a file of its name.
    [TheoryNeeding("sh")]
    [InlineData("a.csv", "name,smiles,e (eV),split\nneon,[Ne],-1.5,train\nargon,[Ar],-2,test", "neon")]
    [InlineData("a.csv", "My smiles list\nSMILES;e (eV);split\n[Ne];-1,5;train\n[Ar];-2;test", "[Ne]")]
    [InlineData(
        "a.csv",
        ",CanonicalSMILES,IsomericSMILES,e (eV),split\n0,[He],[Ne],-1.5,train\n1,[He],[Ar],-2,test",
        "[Ne]"
    )]
    [InlineData("a.smi", "SMILES Name e e_unit split\n[Ne] neon -1.5 eV train\n[Ar] argon -2 eV test", "neon")]
    public void A_table_gives_each_row_its_labels(string name, string text, string firstId)
    {
        List<QdfMolecule> molecules = Read(name, text, FakeOpenBabel.In(_folder, "exit 1")).Clean();
        Assert.Equal(firstId, molecules[0].Id);
        Assert.Equal(
            [("Ne", -1.5, "eV", DataSplit.Train), ("Ar", -2, "eV", DataSplit.Test)],
            molecules.Select(each => (each.Formula, each.Properties["e"], each.Units["e"], each.Split!.Value))
        );
    }

    [FactNeeding("sh")]
    public void A_table_says_what_is_wrong_with_it()
    {
        ReadOptions options = FakeOpenBabel.In(_folder, "exit 1");
        Read("a.csv", "smiles,e\n,1\n[Ar],2", options).Failed(SmilesErrors.InvalidSmiles, 2, "[Ar]");
        Read("a.csv", "smiles,charge\n[Ne],1\n[Ar],0", options).Failed(DataErrors.InvalidRecord, 2, "[Ar]");
        Read("a.csv", "id,e\nwater,1", options).Failed(DataErrors.UnknownFormat, 1);
        Read("a.csv", "smiles_a,smiles_b\n[Ne],[Ar]", options).Failed(DataErrors.InvalidLabelFile, 1);
        Assert.Equal(
            ["[Ar]"],
            Read("a.csv", "smiles_a,smiles_b\n[Ne],[Ar]", options with { SmilesColumn = "smiles_b" }).Ids
        );
    }

    [Fact]
    public void Without_Open_Babel_one_error_says_how_to_install_it()
    {
        ReadResult result = Read(
            "a.smi",
            "C\nCC\n",
            new ReadOptions { OpenBabel = new OpenBabelProgram(_folder.Path) }
        );
        Assert.Contains(
            "apt install openbabel",
            result.Failed(OpenBabelErrors.OpenBabelNotFound, null).Message,
            StringComparison.Ordinal
        );
    }

    [FactNeeding("sh", "obabel")]
    public void A_crash_costs_only_the_molecule_that_causes_it()
    {
        string script = $"""
            input=$(cat)
            case "$input" in *" F  "*) exit 139;; esac
            printf '%s\n' "$input" | '{TestEnvironment.Tool("obabel")}' "$@"
            """;
        ReadResult result = Build(["O", "F"], FakeOpenBabel.In(_folder, script));
        Assert.Contains(
            "code 139",
            result.Failed(SmilesErrors.EmbeddingFailed, null, "O").Message,
            StringComparison.Ordinal
        );
    }

    [TheoryNeeding("sh")]
    [InlineData("exec sleep 600", 0.002)]
    [InlineData("printf '2\\n0 1.5\\nF 0 0 0\\nH 0 0 0\\n'", 1)]
    [InlineData("printf '2\\n0 1.5\\nF nan 0 0\\nH 0 0 0.9\\n'", 1)]
    [InlineData("printf '2\\n0 1.5\\nF 0 0 0\\nH 0 0 2.5\\n'", 1)]
    public void A_hang_or_a_wrong_answer_is_an_error(string script, double patience) =>
        Build(["F"], FakeOpenBabel.In(_folder, script, patience)).Failed(SmilesErrors.EmbeddingFailed, null);

    [FactNeeding("sh")]
    public async Task Cancelling_ends_the_child()
    {
        ReadOptions options = FakeOpenBabel.In(
            _folder,
            $"cd '{_folder.Path}'; echo $$ > new; mv new pid; exec sleep 600"
        );
        using var stop = new CancellationTokenSource();
        Task reading = Task.Run(() =>
            MoleculeFiles.FromSmiles(["O"], options, new RecordingReporter(), stop.Token).ToList()
        );
        while (!File.Exists(_folder["pid"]) && !reading.IsCompleted)
        {
            await Task.Delay(10);
        }

        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => reading);
        Assert.Throws<ArgumentException>(() =>
            Process.GetProcessById(int.Parse(File.ReadAllText(_folder["pid"]), CultureInfo.InvariantCulture))
        );
    }

    private static ReadResult Build(string[] smiles, ReadOptions? options = null)
    {
        var reporter = new RecordingReporter();
        return new([.. MoleculeFiles.FromSmiles(smiles, options ?? new(), reporter, default)], reporter);
    }

    private static string Babel(string[] arguments, string input) =>
        new OpenBabelProgram().Run(arguments, input, TimeSpan.FromMinutes(1), default).Output;

    private static string[] Canonical(string format, string input) =>
        Babel([format, "-ocan", "-xn"], input).Trim().Split('\n');
}
