<#
.SYNOPSIS
Trains a model that ships with the module, with seed 0.
.DESCRIPTION
Run it again after an interruption and it goes on from its checkpoint. The model file is written to Destination.
qm9 and qm9-orbitals learn from all of QM9, split 8:1:1. For the others, Dataset is the folder of labels that the
scripts in tools write. Ends is the file of tools/labels/organic/make_end_labels.py, for organic's second stage.
.EXAMPLE
./Build-ShippedModel.ps1 qm9
.EXAMPLE
./Build-ShippedModel.ps1 qm9-robust -Dataset copies
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory)] [ValidateSet('qm9', 'qm9-orbitals', 'qm9-robust', 'organic', 'density')] [string] $Name,
    [string] $Dataset = 'qm9',
    [string] $Ends,
    [Nullable[int]] $Epochs,
    [Nullable[int]] $Threads,
    [string] $RunPath = 'runs/shipped',
    [string] $Destination = $RunPath
)

. "$PSScriptRoot/Experiment.ps1"

$settings = switch ($Name) {
    'qm9' { @{ Target = 'AtomizationEnergy'; Epochs = 30; HkWeight = 0.02; BasisCutoff = 3.5; WeightDecay = 0.05 } }
    'qm9-orbitals' { @{ Target = 'Homo', 'Lumo'; Epochs = 20; HkWeight = 0.02; BasisCutoff = 3.5; WeightDecay = 0.05 } }
    'qm9-robust' {
        @{
            Target = 'AtomizationEnergy'
            Epochs = 64
            BatchSize = 128
            HkWeight = 0
            WeightDecay = 0.01
            GeometryNoise = 0.02
        }
    }
    'density' { @{ Target = 'Density'; Epochs = 240 } }
    'organic' {
        @{
            Target = 'Energy'; Rounds = 3; EdgeCutoff = 5; FarCutoff = 10; ShellWidth = 0.4
            ForceWeight = 12; ConformerWeight = 12
            Epochs = 40; BatchSize = 32; LearningRate = 0.005; WeightDecay = 0.012; CacheMegabytes = 8000
        }
    }
}
if ($Name -notin 'qm9', 'qm9-orbitals' -and $Dataset -eq 'qm9') {
    throw "Give the folder with the labels of $Name as -Dataset."
}
if ($Ends -and $Name -ne 'organic') { throw '-Ends belongs to organic.' }
if ($Epochs) { $settings.Epochs = $Epochs }

$common = @{ Seed = 0; Threads = $Threads; Resume = $true }
$molecules = Import-QdfDataset $Dataset -Unit eV -Recurse:($Name -eq 'density')
$model = $molecules | Start-QdfTraining @settings @common -RunPath (Join-Path $RunPath $Name)
if ($Name -eq 'qm9-robust') {
    # Most geometries are a force field's, so a last stage meets each DFT minimum three times.
    $minima = $molecules.Where({ $_.Id -like '*/b3lyp' -and $_.Split -eq 'Train' })
    $settings.Epochs = [Math]::Ceiling($settings.Epochs / 4)
    $model = $molecules + $minima + $minima |
        Start-QdfTraining @settings @common -InitialModel $model -LearningRate 0.002 `
            -RunPath (Join-Path $RunPath "$Name-minima")
}
if ($Ends) {
    # They are few, so each comes twice.
    $wells = @(Import-QdfDataset $Ends)
    $settings.Epochs, $settings.LearningRate = [Math]::Ceiling($settings.Epochs / 5), 0.0015
    $model = $molecules + $wells + $wells.Where({ $_.Split -eq 'Train' }) |
        Start-QdfTraining @settings @common -InitialModel $model -RunPath (Join-Path $RunPath "$Name-ends")
}
$model | Export-QdfModel (Get-ResultPath $Destination "$Name.safetensors") -Force
$model
