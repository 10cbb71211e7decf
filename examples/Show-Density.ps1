<#
.SYNOPSIS
Draws what bonding does to the density of a molecule, beside the same from DFT if the molecule comes as a cube file.
.DESCRIPTION
tools/labels/density/make_cubes.py has psi4 write such a file.
.EXAMPLE
./Show-Density.ps1 cubes/caffeine.cube -Path density.png
.EXAMPLE
./Show-Density.ps1 ethanol.xyz -Quantity ElectrostaticPotential
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Molecule,
    [object] $Model = 'density',
    [ValidateSet('Density', 'DeformationDensity', 'ElectrostaticPotential')] [string] $Quantity = 'DeformationDensity',
    [Nullable[int]] $Threads,
    [string] $Path = 'density.png'
)

$ErrorActionPreference = 'Stop'

$structure = Import-QdfDataset -LiteralPath $Molecule | Select-Object -First 1
$fields = @(
    $structure | New-QdfField -Model $Model -Threads $Threads | Add-Member Title "$($structure.Id), predicted" -PassThru
)
if ($structure.Density -and $Quantity -ne 'ElectrostaticPotential') {
    $fields += $structure | New-QdfField | Add-Member Title "$($structure.Id), DFT" -PassThru
}
$fields | Export-QdfPlot -Path $Path -Quantity $Quantity -Series Title -Force -PassThru
