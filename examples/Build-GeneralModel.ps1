<#
.SYNOPSIS
Labels structures and trains the shipped model general, in stages, with seed 0.
.DESCRIPTION
Run it again after an interruption and it goes on. Each stage leaves stage-N.safetensors in Path, and is skipped if
that file is there. More runs of label.py can work ahead in Path/shards on other cores.

Data is the folder of public data, and Teacher is aimnet2_wb97m-d3_ens.jpt. label.py names what Python needs.
.EXAMPLE
./Build-GeneralModel.ps1 data aimnet2_wb97m-d3_ens.jpt runs/general
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Data,
    [Parameter(Mandatory, Position = 1)] [string] $Teacher,
    [Parameter(Mandatory, Position = 2)] [string] $Path,
    [string] $Python = 'python3',
    [Nullable[int]] $Threads
)

. "$PSScriptRoot/Experiment.ps1"
$PSNativeCommandUseErrorActionPreference = $true
$env:OMP_NUM_THREADS = 1

# A stage learns the Labels that follow the first After of one endless sequence, and the places where the last
# model took Explore new groups. Stages with the same After keep the earlier ones' places.
# The last is a short one that favours energies: a million more labels lower the validation energy MAE by only 4%.
$stages = @(
    @{ After = 200000; Labels = 220000; Explore = 0; Epochs = 3; BatchSize = 64; LearningRate = 0.005 }
    @{ After = 420000; Labels = 500000; Explore = 2500; Epochs = 2; BatchSize = 64; LearningRate = 0.003 }
    @{ After = 420000; Labels = 540000; Explore = 2500; Epochs = 2; BatchSize = 128; LearningRate = 0.0025
        ConformerWeight = 12 }
    @{ After = 960000; Labels = 220000; Explore = 3000; Epochs = 1; BatchSize = 128; LearningRate = 0.0007
        ConformerWeight = 12; ForceWeight = 4 }
)

$tools = "$PSScriptRoot/../tools/labels/general"
$shards = "$Path/shards"

# A relaxation seeks out the places where a model is too low, and heat those where it comes apart.
function Find-Weakness([string] $Model, [int] $Groups, [int] $Seed, [string] $Destination) {
    $starts = "$Path/starts.extxyz"
    & $Python "$tools/starts.py" $Data $shards $starts --groups $Groups --seed $Seed
    $options = @{ Model = $Model; Threads = $Threads; WarningAction = 'Ignore'; ErrorAction = 'Ignore' }
    $ends = @(Optimize-QdfGeometry $starts @options -MaxSteps 25)
    $heated = $ends.Where({ $_.Id -match '^start/\d+[05]0$' }) |
        Invoke-QdfDynamics @options -Ensemble Nvt -Temperature 900 -Steps 300 -Every 60 -Seed $Seed
    $ends + $heated | Export-QdfDataset $Destination -WarningAction Ignore
}

$last = $null
foreach ($number in 1..$stages.Count) {
    $stage, $file = $stages[$number - 1].Clone(), (Get-ResultPath $Path "stage-$number.safetensors")
    if (-not (Test-Path -LiteralPath $file)) {
        $stretch, $labels = ('--after', $stage.After, '--labels', $stage.Labels), "$Path/labels-$number"
        & $Python "$tools/label.py" $Data $Teacher $shards @stretch
        if ($stage.Explore) {
            $found = "$Path/found$($stage.After)_$number.extxyz"
            if (-not (Test-Path -LiteralPath $found)) { Find-Weakness $last $stage.Explore $number $found }
            & $Python "$tools/label.py" $Data $Teacher $shards --found $found
        }
        & $Python "$tools/assemble.py" $shards $labels @stretch

        'After', 'Labels', 'Explore' | ForEach-Object { $stage.Remove($_) }
        $stage += $last ? @{ InitialModel = $last } : @{ Preset = 'General' }
        Import-QdfDataset "$labels/train" |
            Start-QdfTraining @stage -CacheMegabytes 0 -Seed 0 -Threads $Threads -RunPath "$Path/run-$number" -Resume |
            Export-QdfModel $file
    }
    $last = $file
}
Import-QdfModel $last
