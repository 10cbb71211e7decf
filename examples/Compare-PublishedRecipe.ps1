<#
.SYNOPSIS
Trains Reference exactly as published, and plots its losses and validation error over those of the authors' log.
.DESCRIPTION
Log is the result file of the authors' training script. It counts epochs from 0 and sums each loss over an epoch's
steps, so it is converted to our epochs and means. Writes published-recipe.png to RunPath, and gives the rows of both
curves.
.EXAMPLE
./Compare-PublishedRecipe.ps1 -Epochs 50 | Where-Object Epoch -In 10, 50
#>
[CmdletBinding()]
param(
    [string] $Dataset = "$env:QDF_DATA/QM9under14atoms_atomizationenergy_eV",
    [string] $Log = "$env:QDF_DATA/published-model/learning-curve.txt",
    [int] $Epochs = 50,
    [int[]] $Seed = 0,
    [Nullable[int]] $Threads,
    [string] $RunPath = 'runs/paper'
)

. "$PSScriptRoot/Experiment.ps1"

function New-Row([string] $Run, [int] $Epoch, [double] $Energy, [double] $Potential, [double] $Mae) {
    [pscustomobject] @{
        Run = $Run
        Epoch = $Epoch
        'Energy loss (eV²)' = $Energy
        'Potential loss' = $Potential
        'Validation MAE (eV)' = $Mae
    }
}

$molecules = Import-QdfDataset $Dataset -Unit eV
$ours = foreach ($number in $Seed) {
    $settings = @{ Preset = 'Reference'; Target = 'AtomizationEnergy'; Epochs = $Epochs; Seed = $number }
    $model = Get-ExperimentModel $molecules $RunPath $settings $Threads
    $model.History | ForEach-Object { New-Row "Seed $number" $_.Epoch $_.EnergyLoss $_.PotentialLoss $_.ValidationMae }
}

$steps = [Math]::Ceiling($model.Metrics[0].TrainCount / $model.Configuration.BatchSize)
$theirs = Import-Csv -LiteralPath $Log -Delimiter "`t" | Select-Object -First $Epochs |
    ForEach-Object { New-Row 'The authors' (1 + $_.Epoch) ($_.Loss_E / $steps) ($_.Loss_V / $steps) $_.'MAE_val(eV)' }

$rows = @($theirs) + $ours
$rows | Export-QdfPlot -Path (Get-ResultPath $RunPath 'published-recipe.png') -Series Run -Force
$rows
