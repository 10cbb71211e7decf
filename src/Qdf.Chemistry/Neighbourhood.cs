using System.Collections.Immutable;

namespace Qdf.Chemistry;

/// <summary>An atom near another, or one of its periodic images.</summary>
/// <param name="Offset">From the other atom to this one.</param>
/// <param name="IsAhead">True for exactly one of the two directions of a pair.</param>
internal readonly record struct Neighbour(int Atom, QdfPoint Offset, double SquaredDistance, bool IsAhead);

/// <summary>
/// Finds the neighbours of a structure's atoms. In a cell smaller than the reach, an atom may be found many times.
/// </summary>
internal sealed class Neighbourhood
{
    // The structure's own atoms come first, then the images around its cell.
    private readonly ImmutableArray<QdfAtom> _sites;
    private readonly PeriodicImage[]? _images;
    private readonly CellList _cells;
    private readonly List<(int Atom, double SquaredDistance)> _near = new(32);
    private readonly List<Neighbour> _found = new(32);

    public Neighbourhood(QdfMolecule molecule, double reach)
    {
        _images = molecule.Cell is { } cell ? new PeriodicAxes(cell).Images(molecule.Atoms, reach) : null;
        _sites = _images is null
            ? molecule.Atoms
            : [.. _images.Select(image => molecule.Atoms[image.Atom].At(image.Position))];
        _cells = new CellList(_sites, reach);
    }

    /// <summary>For another thread.</summary>
    public Neighbourhood(Neighbourhood other) =>
        (_sites, _images, _cells) = (other._sites, other._images, other._cells);

    /// <summary>All that are closer than the reach, but for the atom itself. The next call reuses the list.</summary>
    public List<Neighbour> Of(int atom)
    {
        QdfPoint centre = _sites[atom].Position;
        _cells.FindNear(centre, _near);
        _found.Clear();
        foreach ((int site, double squared) in _near)
        {
            if (site != atom)
            {
                int other = _images?[site].Atom ?? site;
                _found.Add(
                    new Neighbour(
                        other,
                        _sites[site].Position - centre,
                        squared,
                        other == atom ? _images![site].Side > 0 : other > atom
                    )
                );
            }
        }

        return _found;
    }
}
