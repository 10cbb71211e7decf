namespace Qdf.Learning.Settings;

// ConvertTo-Json writes an enumeration of 64 bits as words, and any other as a number.
public enum QdfPreset : long
{
    Pair,
    Paper,
    Reference,
    Gcn,
    Polar,
    General,

    /// <summary>Someone else's potential, which can only be imported.</summary>
    TorchScript,
}

public enum TrainingRecipe : long
{
    /// <summary>The paper's: Adam on small batches, with step decay.</summary>
    Published,

    /// <summary>The same architecture, trained as Pair is.</summary>
    Fast,
}

public enum Pooling : long
{
    /// <summary>
    /// Sum for a target that grows with the molecule and mean for one that does not, judged from the training data.
    /// </summary>
    Auto,
    Sum,
    Mean,
}

public enum BasisNormalization : long
{
    /// <summary>Divide by the paper's Z(q, ζ).</summary>
    Analytic,

    /// <summary>Scale each function to unit length over the molecule's grid, as the authors' code does.</summary>
    Grid,
}

public enum OptimizerKind : long
{
    Muon,
    Adam,
}

public enum KernelPath : long
{
    /// <summary>The fused kernels on a CPU, and on a GPU if QDF_GPU_KERNELS asks for them.</summary>
    Auto,
    Tensor,
}
