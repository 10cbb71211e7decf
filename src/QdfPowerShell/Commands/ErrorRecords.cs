using System.Management.Automation;
using Qdf.Chemistry;

namespace QdfPowerShell.Commands;

/// <summary>The one place where error records are made.</summary>
internal static class ErrorRecords
{
    public static ErrorRecord From(QdfException problem) =>
        new(problem, problem.ErrorId, CategoryOf(problem), problem.Location?.Path);

    private static ErrorCategory CategoryOf(QdfException problem) =>
        problem switch
        {
            { InnerException: UnauthorizedAccessException } => ErrorCategory.PermissionDenied,
            _ when problem.ErrorId.EndsWith("NotFound", StringComparison.Ordinal) => ErrorCategory.ObjectNotFound,
            _ when problem.ErrorId.EndsWith("Exists", StringComparison.Ordinal) => ErrorCategory.ResourceExists,
            { Location: null } => ErrorCategory.InvalidArgument,
            _ => ErrorCategory.InvalidData,
        };
}
