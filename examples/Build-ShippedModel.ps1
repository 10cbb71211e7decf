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

$common = @{ Seed = 0; Threads = $Threads; Resume = $true }
$molecules = Import-QdfDataset $Dataset -Unit eV
$model = $molecules | Start-QdfTraining @settings @common -RunPath (Join-Path $RunPath $Name)
if ($Name -eq 'qm9-robust') {
    # Most geometries are a force field's, so a last stage meets each DFT minimum three times.
    $minima = $molecules.Where({ $_.Id -like '*/b3lyp' -and $_.Split -eq 'Train' })
    $settings.Epochs = [Math]::Ceiling($settings.Epochs / 4)
    $model = $molecules + $minima + $minima |
        Start-QdfTraining @settings @common -InitialModel $model -LearningRate 0.002 -RunPath (Join-Path $RunPath "$Name-minima")
}
$model | Export-QdfModel (Get-ResultPath $Destination "$Name.safetensors") -Force
$model
