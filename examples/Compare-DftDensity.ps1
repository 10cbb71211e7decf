<#
.SYNOPSIS
Compares a model's density, dipole and electrostatic potential with those of B3LYP/def2-SVP.
.DESCRIPTION
Path is the folder "test" that tools/labels/density/make_density_labels.py writes. Each row has the means over the
molecules whose ids start alike, and the last over all. DensityError is the percentage of misplaced electrons.
DipoleError is the length of the difference of the two vectors, in Debye. The potential is taken on the van der Waals
surface, in kcal/mol for a unit charge. A model that never saw a density has only the first.
.EXAMPLE
./Compare-DftDensity.ps1 densities/test -Model density
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Path,
    [object] $Model = 'density',
    [string] $Filter = '*.npz',
    [Nullable[int]] $Threads
)

$ErrorActionPreference = 'Stop'
$kcalPerHartree = 627.509474

function Get-Mean([object[]] $Values) { ($Values | Where-Object { $null -ne $_ } | Measure-Object -Average).Average }

function Get-Length([double[]] $Vector) {
    [Math]::Sqrt(($Vector | ForEach-Object { $_ * $_ } | Measure-Object -Sum).Sum)
}

$rows = foreach ($file in Get-ChildItem -LiteralPath $Path -Filter $Filter) {
    $dft = Get-Content -LiteralPath ([System.IO.Path]::ChangeExtension($file.FullName, 'json')) -Raw | ConvertFrom-Json
    $field = $file | New-QdfField -Model $Model -Point $dft.Surface -Threads $Threads
    $row = @{
        Kind = $file.BaseName -replace '-.*'
        Atoms = $field.Molecule.AtomCount
        DensityError = $field.DensityError
    }
    if ($field.IsDensityTrained) {
        $dipole, $potential = $field.Dipole, $field.ElectrostaticPotential
        $row.DipoleError = Get-Length ($dipole.X - $dft.Dipole[0]), ($dipole.Y - $dft.Dipole[1]),
            ($dipole.Z - $dft.Dipole[2])
        $row.DftDipole = Get-Length $dft.Dipole
        $misses = 0..($potential.Length - 1) | ForEach-Object { [Math]::Abs($potential[$_] - $dft.Potential[$_]) }
        $row.PotentialMae = $kcalPerHartree * (Get-Mean $misses)
        $row.DftPotential = $kcalPerHartree * (Get-Mean ($dft.Potential | ForEach-Object { [Math]::Abs($_) }))
    }
    [pscustomobject] $row
}

foreach ($group in @($rows | Group-Object Kind) + @{ Name = 'all'; Group = @($rows) }) {
    $means = [ordered] @{ Molecules = $group.Name; Count = $group.Group.Count }
    'Atoms', 'DensityError', 'DipoleError', 'DftDipole', 'PotentialMae', 'DftPotential' |
        ForEach-Object { $means[$_] = Get-Mean $group.Group.$_ }
    [pscustomobject] $means
}
