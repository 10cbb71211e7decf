<#
.SYNOPSIS
From a SMILES to an SDF file of its conformers, with their relative energies and Boltzmann weights.
.DESCRIPTION
Calls Find-QdfConformer. Needs Open Babel.
.PARAMETER Count
The most conformers to keep.
.EXAMPLE
./Find-Conformer.ps1 'CC(C)Cc1ccc(cc1)[C@H](C)C(=O)O ibuprofen' ibuprofen.sdf
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Smiles,
    [Parameter(Position = 1)] [string] $Path = 'conformers.sdf',
    [object] $Model = 'organic',
    [int] $Count = 30,
    [ValidateRange('Positive')] [double] $Kelvin = 298.15,
    [switch] $Force
)

$ErrorActionPreference = 'Stop'
$conformers = Import-QdfDataset -Smiles $Smiles | Find-QdfConformer -Model $Model -Temperature $Kelvin |
    Select-Object -First $Count | Set-QdfLabel Weight { $_.Population }
$conformers | Export-QdfDataset $Path -Force:$Force
$conformers | Select-Object Id, Rank, RelativeEnergy, @{ n = 'Weight'; e = { $_.Population } }, Flags
