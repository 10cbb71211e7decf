<#
.SYNOPSIS
Trains a model that ships with the module, on all of QM9 split 8:1:1 by seed 0.
.DESCRIPTION
Run it again after an interruption and it goes on from its checkpoint. The model file is written to Destination.
qm9-robust learns from the folder that tools/make_qm9_copies.py writes, which is given as Dataset.
.EXAMPLE
./Build-ShippedModel.ps1 qm9
.EXAMPLE
./Build-ShippedModel.ps1 qm9-robust -Dataset copies
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory)] [ValidateSet('qm9', 'qm9-orbitals', 'qm9-robust')] [string] $Name,
    [string] $Dataset = 'qm9',
    [Nullable[int]] $Epochs,
    [Nullable[int]] $Threads,
    [string] $RunPath = 'runs/shipped',
    [string] $Destination = $RunPath
)

. "$PSScriptRoot/Experiment.ps1"

$settings = switch ($Name) {
    'qm9' { @{ Target = 'AtomizationEnergy'; Epochs = 30; HkWeight = 0.02; BasisCutoff = 3.5; WeightDecay = 0.05 } }
    'qm9-orbitals' { @{ Target = 'Homo', 'Lumo'; Epochs = 20; HkWeight = 0.02; BasisCutoff = 3.5; WeightDecay = 0.05 } }
    'qm9-robust' { @{ Target = 'AtomizationEnergy'; Epochs = 64; BatchSize = 128; HkWeight = 0; WeightDecay = 0.01; GeometryNoise = 0.02 } }
}
if ($Name -eq 'qm9-robust' -and $Dataset -eq 'qm9') { throw 'Give the folder that tools/make_qm9_copies.py wrote as -Dataset.' }
if ($Epochs) { $settings.Epochs = $Epochs }

$model = Import-QdfDataset $Dataset -Unit eV |
    Start-QdfTraining @settings -Seed 0 -Threads $Threads -RunPath (Join-Path $RunPath $Name) -Resume
$model | Export-QdfModel (Get-ResultPath $Destination "$Name.safetensors") -Force
$model
