using Qdf.Chemistry;

namespace QdfPowerShell;

/// <summary>A pipeline object that can stand in for its molecule.</summary>
public interface IHasMolecule
{
    QdfMolecule Molecule { get; }
}
