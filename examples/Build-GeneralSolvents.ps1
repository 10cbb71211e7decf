<#
.SYNOPSIS
Teaches general its solvents from GFN2-xTB with ALPB, and corrects Water on measured hydration free energies.
.DESCRIPTION
Path is the folder of Build-GeneralModel.ps1. Run it again after an interruption and it goes on. It needs Open Babel,
and solvate.py names what Python needs.

CrossValidate also corrects Water five times without a fifth of FreeSolv's skeletons, and gives the MAE in kcal/mol of
Measure-QdfSolvation on those, beside that of GFN2-xTB.
.EXAMPLE
./Build-GeneralSolvents.ps1 data runs/general runs/general/stage-4.safetensors solvents.safetensors
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Data,
    [Parameter(Mandatory, Position = 1)] [string] $Path,
    [Parameter(Mandatory, Position = 2)] [string] $Model,
    [Parameter(Mandatory, Position = 3)] [string] $Destination,
    [switch] $CrossValidate,
    [string] $Python = 'python3',
    [Nullable[int]] $Threads
)

. "$PSScriptRoot/Experiment.ps1"
$PSNativeCommandUseErrorActionPreference = $true
$env:OMP_NUM_THREADS = 1

$permittivities = [ordered] @{ Water = 80.2; Octanol = 9.9 }
$folds = 5

$tools = "$PSScriptRoot/../tools/labels/general"
$runs = "$Path/solvents-$([System.IO.Path]::GetFileNameWithoutExtension($Model))"
$on = @{ Threads = $Threads; WarningAction = 'Ignore' }

function Join-Head([object[]] $Heads, [string] $File = "$runs/joined.safetensors") {
    Export-QdfModel $File -Model $Model -Head $Heads -Force -PassThru | Import-QdfModel
}

$stretch = '--after', 960000, '--labels', 220000, '--share', '0.07'
& $Python "$tools/solvate.py" "$Path/shards" "$Path/solvation" @($permittivities.Keys) @stretch
$heads = [ordered] @{}
foreach ($name in $permittivities.Keys) {
    $head = @{ InitialModel = $Model; Head = $name; Permittivity = $permittivities[$name] }
    $recipe = @{ Epochs = 4; BatchSize = 32; LearningRate = 0.005; ForceWeight = 4; ConformerWeight = 1 }
    $heads[$name] = Import-QdfDataset "$Path/solvation/$name" |
        Start-QdfTraining @head @recipe @on -RunPath "$runs/$name" -Resume
}

# The ions' values are those of Kelly, Cramer and Truhlar (2006), for a proton of -265.9 kcal/mol.
if (-not (Test-Path -LiteralPath "$Path/measured.csv")) {
    Import-QdfDataset "$Data/freesolv.csv", "$tools/ions.csv" | Export-QdfDataset "$Path/measured.extxyz" -Force
    $table = & $Python "$tools/freesolv.py" "$Path/measured.extxyz"
    Set-Content -LiteralPath "$Path/measured.csv" $table
}
$known = Import-Csv -LiteralPath "$Path/measured.csv" | Group-Object Id -AsHashTable
$measured = Import-QdfDataset "$Path/measured.extxyz"

# A structure's label is the head's own value, plus what the molecule's free energy is missed by. Its forces stay.
$taught = @{ Model = Join-Head $heads.Water; Unit = 'kcal/mol' }
$wet = $measured | Optimize-QdfGeometry @taught @on -Solvent Water
$dry = $wet | Optimize-QdfGeometry @taught @on
$own = $wet | Invoke-QdfPrediction -Model $heads.Water -Forces @on

# Test molecules belong to the fold. A tenth of the other neutral ones choose the epoch and size the interval.
function Get-CorrectedWater([Nullable[int]] $Fold) {
    $labelled = foreach ($n in 0..($wet.Count - 1)) {
        $miss = ($wet[$n].Properties.Hydration - ($wet[$n].Energy - $dry[$n].Energy)) / 23.0605
        $skeleton = [long] $known[$wet[$n].Id].Skeleton
        $split = $wet[$n].Charge ? 'Train' : $skeleton % $folds -eq $Fold ? 'Test' :
            [Math]::Floor($skeleton / $folds) % 10 ? 'Train' : 'Validation'
        [pscustomobject] @{
            Id = $wet[$n].Id; Atoms = $wet[$n].Atoms; Charge = $wet[$n].Charge; Split = $split
            Properties = @{ Energy = $own[$n].Value + $miss }; Units = @{ Energy = 'eV' }
            Forces = $own[$n].Forces; EnergyLabel = 'Energy'
        }
    }
    $recipe = @{ Epochs = 20; BatchSize = 16; LearningRate = 0.001; ForceWeight = 0.3; ConformerWeight = 0 }
    $labelled | Start-QdfTraining -InitialModel $heads.Water @recipe @on -RunPath "$runs/corrected$Fold" -Resume
}

$null = Join-Head (@($heads.Values) + (Get-CorrectedWater)) $Destination
if ($CrossValidate) {
    $corrected = 0..($folds - 1) | ForEach-Object { Get-CorrectedWater $_ }
    $unseen = foreach ($fold in 0..($folds - 1)) {
        $measured.Where({ -not $_.Charge -and [long] $known[$_.Id].Skeleton % $folds -eq $fold }) |
            Measure-QdfSolvation -Model (Join-Head $corrected[$fold]) @on
    }
    $inside = $unseen.Where({ [Math]::Abs($_.Value - $_.Properties.Hydration) -le $_.Uncertainty })
    [pscustomobject] @{
        Count = $unseen.Count
        Mae = Get-MeanSize $unseen.ForEach({ $_.Value - $_.Properties.Hydration })
        Coverage = $inside.Count / $unseen.Count
        XtbMae = Get-MeanSize $unseen.ForEach({ [double] $known[$_.Id].Xtb - $_.Properties.Hydration })
    }
}
