namespace Qdf.Learning;

internal static class LearningErrors
{
    /// <summary>The loss stopped being a finite number.</summary>
    public const string Diverged = nameof(Diverged);

    /// <summary>A molecule holds an element that the model never saw.</summary>
    public const string ElementNotInModel = nameof(ElementNotInModel);

    /// <summary>A molecule is too large for a preset whose cost grows with the square of its size.</summary>
    public const string MoleculeTooLarge = nameof(MoleculeTooLarge);

    /// <summary>The model has no orbitals and no density.</summary>
    public const string ModelHasNoField = nameof(ModelHasNoField);

    /// <summary>The model was not trained on forces.</summary>
    public const string ModelHasNoForces = nameof(ModelHasNoForces);

    /// <summary>A solvent was asked of a model that has none.</summary>
    public const string ModelHasNoSolvent = nameof(ModelHasNoSolvent);

    /// <summary>The model has other solvents, but not this one.</summary>
    public const string UnknownSolvent = nameof(UnknownSolvent);

    /// <summary>A head was not trained on the model that it is to be stored with, or serves no purpose there.</summary>
    public const string HeadDoesNotFit = nameof(HeadDoesNotFit);

    /// <summary>A field has no model, or the model's density cannot be scaled to the electron count.</summary>
    public const string DensityUnavailable = nameof(DensityUnavailable);

    /// <summary>Some densities have an element's core and others lack it.</summary>
    public const string MixedDensities = nameof(MixedDensities);

    /// <summary>Atomic charges do not fit their molecule.</summary>
    public const string InvalidCharges = nameof(InvalidCharges);

    /// <summary>One structure needs more memory than there is.</summary>
    public const string OutOfMemory = nameof(OutOfMemory);

    /// <summary>A TorchScript model raised an error on a molecule.</summary>
    public const string TorchScriptFailed = nameof(TorchScriptFailed);

    /// <summary>A TorchScript model was to be trained, exported or asked for descriptors.</summary>
    public const string TorchScriptOnlyPredicts = nameof(TorchScriptOnlyPredicts);

    /// <summary>The model has a density and no other target.</summary>
    public const string ModelHasOnlyDensity = nameof(ModelHasOnlyDensity);

    /// <summary>The requested device does not exist here.</summary>
    public const string DeviceNotFound = nameof(DeviceNotFound);

    /// <summary>The native libraries are missing or do not load.</summary>
    public const string TorchUnavailable = nameof(TorchUnavailable);

    /// <summary>A checkpoint does not fit the model that its settings describe.</summary>
    public const string CheckpointMismatch = nameof(CheckpointMismatch);
}
