<#
.SYNOPSIS
Teaches general its density from B3LYP/def2-SVP, with seed 0. Its energies and solvents stay as they are.
.DESCRIPTION
Densities is the folder of tools/labels/density/make_density_labels.py, run on the molecules of
pick_density_molecules.py and of tools/labels/general/pick_densities.py. Run it again after an interruption and it goes
on. Compare-DftDensity.ps1 measures the result.
.EXAMPLE
./Build-GeneralDensity.ps1 densities solvents.safetensors general.safetensors
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Densities,
    [Parameter(Mandatory, Position = 1)] [string] $Model,
    [Parameter(Mandatory, Position = 2)] [string] $Destination,
    [string] $RunPath = 'runs/general-density',
    [Nullable[int]] $Threads
)

. "$PSScriptRoot/Experiment.ps1"

$head = @{ InitialModel = $Model; Head = 'Density'; Target = 'Density'; HeadRounds = 6 }
$recipe = @{ Epochs = 400; BatchSize = 8; LearningRate = 0.003; WeightDecay = 0.02; Seed = 0 }
$trained = Import-QdfDataset $Densities -Recurse |
    Start-QdfTraining @head @recipe -Threads $Threads -RunPath $RunPath -Resume
Export-QdfModel $Destination -Model $Model -Head $trained -Force
