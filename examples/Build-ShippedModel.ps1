<#
.SYNOPSIS
Trains a model that ships with the module, on all of QM9 split 8:1:1 by seed 0.
.DESCRIPTION
Run it again after an interruption and it goes on from its checkpoint. The model file is written to Destination.
.EXAMPLE
./Build-ShippedModel.ps1 qm9 -Destination ../module/models
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory)] [ValidateSet('qm9', 'qm9-orbitals')] [string] $Name,
    [string] $Dataset = 'qm9',
    [int] $Epochs = ($Name -eq 'qm9' ? 30 : 20),
    [Nullable[int]] $Threads,
    [string] $RunPath = 'runs/shipped',
    [string] $Destination = $RunPath
)

. "$PSScriptRoot/Experiment.ps1"

$target = $Name -eq 'qm9' ? 'AtomizationEnergy' : ('Homo', 'Lumo')
$model = Import-QdfDataset $Dataset -Unit eV |
    Start-QdfTraining -Target $target -Epochs $Epochs -Seed 0 -Threads $Threads -RunPath (Join-Path $RunPath $Name) -Resume
$model | Export-QdfModel (Get-ResultPath $Destination "$Name.safetensors") -Force
$model
