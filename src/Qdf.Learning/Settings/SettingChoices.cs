namespace Qdf.Learning.Settings;

public enum QdfPreset
{
    Pair,
    Paper,
    Reference,
    Gcn,
}

public enum Pooling
{
    /// <summary>Sum for a target that grows with the molecule and mean for one that does not, judged from the training data.</summary>
    Auto,
    Sum,
    Mean,
}

public enum BasisNormalization
{
    /// <summary>Divide by the paper's Z(q, ζ).</summary>
    Analytic,

    /// <summary>Scale each function to unit length over the molecule's grid, as the authors' code does.</summary>
    Grid,
}

public enum OptimizerKind
{
    Muon,
    Adam,
}

public enum KernelPath
{
    /// <summary>The fused kernels on a CPU, plain tensor operations elsewhere.</summary>
    Auto,
    Tensor,
}
