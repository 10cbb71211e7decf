<#
.SYNOPSIS
Draws the density that a model has learned for a molecule.
.EXAMPLE
./Show-Density.ps1 -Molecule acetamide -Path density.png
#>
[CmdletBinding()]
param(
    [object] $Model = 'qm9',
    [ValidateSet('water', 'ethanol', 'acetonitrile', 'acetamide', 'fluorobenzene')] [string] $Molecule = 'fluorobenzene',
    [Nullable[int]] $Threads,
    [string] $Path = 'density.png'
)

$ErrorActionPreference = 'Stop'

$field = Import-QdfDataset "$PSScriptRoot/dft/molecules.xyz" | Where-Object Id -EQ $Molecule | New-QdfField -Model $Model -Box -Threads $Threads
$field | Export-QdfPlot -Path $Path -Force -PassThru
