namespace Qdf.Testing;

/// <summary>
/// A fact that is skipped, with the reason, without "QDF_DATA" or a tool such as "obabel" or "python3-ase".
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class FactNeedingAttribute : FactAttribute
{
    public FactNeedingAttribute(params string[] needs) => Skip = TestEnvironment.Missing(needs);
}

/// <summary>The theory that matches <see cref="FactNeedingAttribute"/>.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class TheoryNeedingAttribute : TheoryAttribute
{
    public TheoryNeedingAttribute(params string[] needs) => Skip = TestEnvironment.Missing(needs);
}
