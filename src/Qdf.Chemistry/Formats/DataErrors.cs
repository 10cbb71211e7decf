namespace Qdf.Chemistry.Formats;

/// <summary>The error ids of molecule files, label files and paths.</summary>
public static class DataErrors
{
    /// <summary>No file or folder has this path, or a wildcard matches nothing.</summary>
    public const string PathNotFound = nameof(PathNotFound);

    /// <summary>The path is not in the file system, or is not the one file that is needed.</summary>
    public const string InvalidPath = nameof(InvalidPath);

    /// <summary>The output exists and -Force was not given.</summary>
    public const string FileExists = nameof(FileExists);

    /// <summary>The system refused to read a file.</summary>
    public const string ReadFailed = nameof(ReadFailed);

    /// <summary>The system refused to write a file.</summary>
    public const string WriteFailed = nameof(WriteFailed);

    /// <summary>A piped object is neither a molecule nor a path.</summary>
    public const string InvalidInput = nameof(InvalidInput);

    /// <summary>The file is in none of the supported formats.</summary>
    public const string UnknownFormat = nameof(UnknownFormat);

    /// <summary>A file, folder or pipeline holds no molecule.</summary>
    public const string NoMolecules = nameof(NoMolecules);

    /// <summary>An archive or compressed file is cut short or corrupt.</summary>
    public const string DamagedArchive = nameof(DamagedArchive);

    /// <summary>The input passes one of the stated limits.</summary>
    public const string LimitExceeded = nameof(LimitExceeded);

    /// <summary>A line is not what the format has in that place.</summary>
    public const string InvalidRecord = nameof(InvalidRecord);

    /// <summary>A record has more or fewer atoms, bonds or labels than it should.</summary>
    public const string CountMismatch = nameof(CountMismatch);

    /// <summary>The file ends inside a record.</summary>
    public const string TruncatedRecord = nameof(TruncatedRecord);

    /// <summary>A coordinate or label is not a finite number.</summary>
    public const string InvalidNumber = nameof(InvalidNumber);

    /// <summary>An atom's symbol is not in the periodic table.</summary>
    public const string UnknownElement = nameof(UnknownElement);

    /// <summary>Two atoms are in one place.</summary>
    public const string OverlappingAtoms = nameof(OverlappingAtoms);

    /// <summary>The structure is periodic.</summary>
    public const string PeriodicCell = nameof(PeriodicCell);

    /// <summary>A cube or .npz file holds something else than the total density of its molecule.</summary>
    public const string InvalidDensity = nameof(InvalidDensity);

    /// <summary>A molecule lacks a label that it should have.</summary>
    public const string MissingLabel = nameof(MissingLabel);

    /// <summary>One molecule is given two different values for a label.</summary>
    public const string DuplicateLabel = nameof(DuplicateLabel);

    /// <summary>One label comes in different units.</summary>
    public const string MixedUnits = nameof(MixedUnits);

    /// <summary>A unit is not one of those that convert.</summary>
    public const string UnknownUnit = nameof(UnknownUnit);

    /// <summary>A label file has no usable header, or a row that does not fit it.</summary>
    public const string InvalidLabelFile = nameof(InvalidLabelFile);

    /// <summary>The output format cannot hold a molecule without loss.</summary>
    public const string NotRepresentable = nameof(NotRepresentable);

    /// <summary>The sizes asked for contradict each other or leave nothing to train on.</summary>
    public const string InvalidSize = nameof(InvalidSize);

    internal static QdfException LeftOut(string moleculeId, string errorId, string cause, SourceLocation? location) =>
        new(errorId, $"{cause} {Quote(moleculeId)} is left out.", location);
}
