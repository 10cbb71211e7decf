using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>The energy that a job ends with, or a doubt about it, or both.</summary>
/// <param name="Place">In the job's text. The geometry is the last before it.</param>
internal sealed record JobEnergy(int Place, double? Value, string? Doubt = null, string Name = MoleculeDraft.Energy);

/// <summary>
/// The jobs in an output, each as its last energy with the geometry that this was computed for. Open Babel is not
/// used: it rounds both, and can give the first geometry of an ORCA job.
/// </summary>
internal abstract class JobOutputReader(SourceFile file)
{
    protected const RegexOptions Lines = RegexOptions.Multiline | RegexOptions.ExplicitCapture;

    protected string Text { get; } = file.ReadText();

    /// <summary>What ends a job, in the group "normal" if it ended well, and in "failed" if it did not.</summary>
    protected abstract Regex JobEnd { get; }

    /// <summary>A block of coordinates, with each row in the group "atom".</summary>
    protected abstract Regex Geometry { get; }

    public IEnumerable<QdfMolecule> Read()
    {
        List<MoleculeDraft> drafts = [];
        (int start, long line, int number) = (0, 1, 0);
        foreach (Match end in JobEnd.Matches(Text).Append(Match.Empty))
        {
            string job = end.Success ? Text[start..(end.Index + end.Length)] : Text[start..];
            if (Geometry.Match(job) is { Success: true } first)
            {
                // A job that goes on from the last is no other molecule. It replaces that, if it has an energy.
                (Match state, bool isNormal) = (FindState(job, number++), end.Groups["normal"].Success);
                bool continues = drafts is [.., var last] && IsSame(last, ReadAtoms(first, state, job, line));
                if (!(continues && isNormal && FindEnergy(job) is { Value: null, Doubt: null }))
                {
                    drafts = [.. drafts.SkipLast(continues ? 1 : 0), ReadJob(job, line, state, isNormal)];
                }
            }
            else if (end.Groups["failed"].Success || FindEnergy(job).Value is not null || (!end.Success && number == 0))
            {
                drafts.Add(new MoleculeDraft(file, 0));
                drafts[^1]
                    .Fault(end.Groups["normal"].Success ? InvalidRecord : TruncatedRecord, "A job prints no geometry.");
            }

            (start, line) = (start + job.Length, line + job.Count('\n'));
        }

        return file.Finish(drafts);
    }

    protected static double Value(Match match) => NumberText.OrNaN(match.Groups["value"].ValueSpan);

    protected abstract JobEnergy FindEnergy(string job);

    /// <summary>A match with the groups "charge" and "multiplicity", for the job of this number from 0.</summary>
    protected abstract Match FindState(string job, int number);

    /// <summary>The element and coordinates of a row, or null for a ghost or a dummy, which has no nucleus.</summary>
    protected abstract string[]? Atom(Match geometry, int row);

    /// <summary>The energies that were computed for the same geometry as the last.</summary>
    protected Match[] OfLastGeometry(string job, Match[] energies)
    {
        int start = GeometryBefore(job, energies.LastOrDefault()?.Index ?? 0)?.Index ?? 0;
        return Array.FindAll(energies, energy => energy.Index >= start);
    }

    protected static bool Agree(Match[] energies) => energies.Max(Value) - energies.Min(Value) < 1e-6;

    // A program may turn the molecule between jobs, so distances are compared.
    private static bool IsSame(MoleculeDraft last, MoleculeDraft next)
    {
        IEnumerable<double> Distances(List<QdfAtom> atoms) =>
            atoms.SelectMany(atom => atoms.Take(4), (atom, other) => atom.Position.DistanceTo(other.Position));
        return (last.Charge, last.Multiplicity) == (next.Charge, next.Multiplicity)
            && last.Atoms.Select(atom => atom.AtomicNumber).SequenceEqual(next.Atoms.Select(atom => atom.AtomicNumber))
            && Distances(last.Atoms).Zip(Distances(next.Atoms)).All(pair => Math.Abs(pair.First - pair.Second) < 0.01);
    }

    private Match? GeometryBefore(string job, int place) =>
        Geometry.Matches(job).LastOrDefault(each => each.Index < place);

    private MoleculeDraft ReadJob(string job, long firstLine, Match state, bool endedNormally)
    {
        JobEnergy energy = FindEnergy(job);
        Match? geometry = GeometryBefore(job, energy.Place);
        MoleculeDraft draft = ReadAtoms(geometry ?? Geometry.Match(job), state, job, firstLine);
        draft.Line = firstLine + job.AsSpan(0, energy.Place).Count('\n');
        if (!endedNormally)
        {
            draft.Fault(TruncatedRecord, "The calculation did not end normally, so its results may not be final.", 0);
            return draft;
        }

        if (energy.Value is { } value && geometry is not null)
        {
            draft.Labels.Add(energy.Name, value, EnergyUnits.Hartree);
        }

        string?[] doubts =
        [
            energy.Doubt ?? (energy.Value is null || geometry is null ? "No energy was found for the geometry." : null),
            state.Success ? null : "The job's charge and multiplicity were not found, so it is taken as neutral.",
            Holds(job, "Optimization stopped") || job.Contains("optimization did not converge")
                ? "The optimisation did not converge, so this is its last step and no minimum."
                : null,
        ];
        doubts.OfType<string>().ToList().ForEach(doubt => draft.Warn("doubts about calculations", doubt));
        return draft;
    }

    private MoleculeDraft ReadAtoms(Match geometry, Match state, string job, long firstLine)
    {
        CaptureCollection rows = geometry.Groups["atom"].Captures;
        long line = firstLine + job.AsSpan(0, rows[0].Index).Count('\n');
        var draft = new MoleculeDraft(file, line) { LengthUnit = LengthUnit.Angstrom };
        draft.Charge = NumberText.Integer(state.Groups["charge"].ValueSpan);
        draft.Multiplicity = SpinText.Multiplicity(state.Groups["multiplicity"].ValueSpan);
        for (int row = 0; row < rows.Count; row++)
        {
            draft.Line = line + row;
            if (Atom(geometry, row) is [var element, var x, var y, var z])
            {
                draft.AddAtom(element, x, y, z);
            }
            else if (Atom(geometry, row) is not null)
            {
                draft.Fault(InvalidRecord, $"{Quote(rows[row].ValueSpan.Trim())} is not an atom of this format.");
            }
        }

        return draft;
    }
}
