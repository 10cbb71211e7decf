namespace Qdf.Learning.Runs;

internal static class RunErrors
{
    /// <summary>No label has the target's name.</summary>
    public const string TargetNotFound = "TargetNotFound";

    /// <summary>There are several labels and none is the default target.</summary>
    public const string AmbiguousTarget = "AmbiguousTarget";

    /// <summary>One molecule lacks a target's label, or has one that is not finite.</summary>
    public const string MissingTargetLabel = "MissingTargetLabel";

    /// <summary>One molecule has a target in another unit than most.</summary>
    public const string MixedTargetUnits = "MixedTargetUnits";

    /// <summary>A validation or test molecule has an element that no training molecule has.</summary>
    public const string ElementNotInTraining = "ElementNotInTraining";

    /// <summary>Too few molecules are left to train and validate.</summary>
    public const string TooFewMolecules = "TooFewMolecules";

    /// <summary>The fields that were piped in have different grids or basis sets.</summary>
    public const string MixedGrids = "MixedGrids";

    /// <summary>Training ended on a fault outside the data and settings, such as running out of memory.</summary>
    public const string TrainingFailed = "TrainingFailed";

    /// <summary>The folder holds a run, and neither -Resume nor -Force was given.</summary>
    public const string RunExists = "RunExists";

    /// <summary>Another run is using the folder.</summary>
    public const string RunLocked = "RunLocked";

    /// <summary>The run folder cannot be created or written.</summary>
    public const string RunFolderUnwritable = "RunFolderUnwritable";

    /// <summary>-Resume was given without -RunPath, or together with -Force.</summary>
    public const string InvalidResume = "InvalidResume";

    /// <summary>The data, settings or initial model differ from those of the run to resume.</summary>
    public const string ResumeMismatch = "ResumeMismatch";
}
