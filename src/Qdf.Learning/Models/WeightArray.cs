namespace Qdf.Learning.Models;

/// <summary>The values of one tensor in managed memory, row-major.</summary>
internal sealed record WeightArray(long[] Shape, float[] Values);
