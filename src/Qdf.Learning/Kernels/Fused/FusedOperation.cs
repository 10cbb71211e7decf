namespace Qdf.Learning.Kernels.Fused;

/// <summary>An operation on the CPU's threads and scratch memory.</summary>
internal abstract class FusedOperation(ThreadTeam team, BufferPool pool) : TapedOperation
{
    protected ThreadTeam Team { get; } = team;

    protected BufferPool Pool { get; } = pool;

    /// <summary>What the forward pass keeps for the backward pass.</summary>
    protected Workspace Kept { get; } = new(pool);

    public sealed override void Dispose()
    {
        Kept.Dispose();
        base.Dispose();
    }
}
