using Qdf.Chemistry;
using Qdf.Learning.Jobs;

namespace QdfPowerShell.Jobs;

/// <summary>Reads parameters that name atoms.</summary>
internal static class AtomLists
{
    /// <summary>Takes 1,2,3,4 and (1,2),(3,4) alike for two distances.</summary>
    /// <param name="size">The atoms of one constraint.</param>
    public static QdfConstraint[] Constraints(string parameter, int size, params int[][] lists)
    {
        int[] numbers = [.. lists.SelectMany(list => list ?? [])];
        int[][] groups = [.. Array.TrueForAll(lists, list => list?.Length == 1) ? numbers.Chunk(size) : lists];
        QdfConstraint Constraint(int[]? atoms) =>
            atoms?.Length == size && atoms.Min() > 0 && atoms.Distinct().Count() == size
                ? new QdfConstraint(atoms)
                : throw new QdfException(
                    JobErrors.InvalidConstraint,
                    $"-{parameter} takes {(size == 1 ? "" : $"{size} different ")}atoms, numbered from 1, "
                        + $"and was given {string.Join(',', atoms ?? [])}."
                );
        return Array.ConvertAll(groups, Constraint);
    }
}
