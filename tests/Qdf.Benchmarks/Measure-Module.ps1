# Runs one job of the benchmark through the cmdlets, and prints its time, peak memory and number of results as JSON.
param([string] $ModuleFolder, [ValidateSet('Predict', 'Forces', 'Stream', 'Train')] [string] $Job, [string] $Source, [string] $Model)

$ErrorActionPreference = 'Stop'
$WarningPreference = $ProgressPreference = 'SilentlyContinue'
Import-Module (Join-Path $ModuleFolder 'QdfPowerShell.psd1')

function Measure-Pipeline([scriptblock] $Pipeline) {
    $clock = [System.Diagnostics.Stopwatch]::StartNew()
    $count = (& $Pipeline).Count
    [pscustomobject] @{ Seconds = $clock.Elapsed.TotalSeconds; Count = $count }
}

$result = switch ($Job) {
    'Train' { Measure-Pipeline { Import-QdfDataset $Source | Start-QdfTraining -Epochs 3 -Device cpu | Measure-Object } }
    'Stream' { Measure-Pipeline { Import-QdfDataset $Source | Invoke-QdfPrediction -Device cpu | Measure-Object } }
    default {
        # Like the baselines, it starts with the molecules in memory and is timed once warm: the median of the last 9 of 15.
        $molecules = Import-QdfDataset $Source
        $options = $Job -eq 'Forces' ? @{ Model = Import-QdfModel $Model; Forces = $true } : @{}
        $runs = 1..15 | ForEach-Object { Measure-Pipeline { $molecules | Invoke-QdfPrediction @options -Device cpu | Measure-Object } }
        ($runs[6..14] | Sort-Object Seconds)[4]
    }
}

$result | Add-Member Megabytes ([System.Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64 / 1MB) -PassThru | ConvertTo-Json -Compress
