using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.OpenBabel;
using Qdf.Chemistry.Smiles;
using Qdf.Learning.Conformers;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;
using Qdf.Learning.Reactions;
using Qdf.Learning.Vibrations;
using QdfPowerShell.Jobs;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "QdfReaction")]
[OutputType(typeof(QdfReaction))]
public sealed class MeasureQdfReactionCommand : JobCmdlet
{
    private const int BatchReactions = 64;

    private readonly List<ReactionSmiles> _waiting = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Alias("Reaction")]
    public override object InputObject { get; set; } = null!;

    [Parameter]
    [ValidateRange(1e-3, 1e6)]
    public double Temperature { get; set; } = Physics.RoomTemperature;

    [Parameter]
    public int Seed { get; set; }

    private protected override string Activity => "Measuring reactions";

    protected override void Process()
    {
        foreach (object? text in Items(InputObject))
        {
            try
            {
                _waiting.Add(ReactionSmiles.Parse($"{text}"));
            }
            catch (QdfException problem)
            {
                Fail(problem);
            }

            if (_waiting.Count >= BatchReactions)
            {
                Submit();
            }
        }
    }

    private protected override void Submit()
    {
        ReactionSmiles[] reactions = [.. _waiting];
        _waiting.Clear();
        if (reactions is [])
        {
            return;
        }

        // Conformers that are more than a few kT up hardly count.
        var finder = new ConformerFinder(6 * Physics.Boltzmann * Temperature, Temperature, Seed);
        var analysis = new VibrationalAnalysis(Temperature, StandardPressure(Temperature));
        var energies = new ReactionEnergies(finder, analysis, Structures(reactions));
        QdfReaction Describe(ReactionSmiles reaction, Species[] found) =>
            new(
                reaction,
                [
                    .. found.Zip(reaction.Species, (each, stated) =>
                        new QdfSpecies(each, stated.Coefficient, analysis, Report)
                    ),
                ]
            );
        RunJobs(reactions, energies.Run, (reaction, found) => [Describe(reaction, found)]);
    }

    private Func<string, QdfMolecule> Structures(ReactionSmiles[] reactions)
    {
        IEnumerable<string> all = reactions
            .SelectMany(reaction => reaction.Species, (_, each) => each.Smiles)
            .Distinct();
        var built = new SmilesBuilder(new OpenBabelProgram(), Cancellation).Build(all, smiles => smiles).ToDictionary();
        return smiles =>
            built[smiles].Molecule is not { } molecule ? throw built[smiles].Problem!
            : Surface.Check(molecule) is { } problem ? throw ShippedModels.Advise(problem, molecule)
            : molecule;
    }
}
