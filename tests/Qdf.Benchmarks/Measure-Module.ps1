# Runs one job of the benchmark through the cmdlets, and prints its time, peak memory and number of results as JSON.
param([string] $ModuleFolder, [ValidateSet('Predict', 'Stream', 'Train')] [string] $Job, [string] $Source)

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
    'Stream' { Measure-Pipeline { Import-QdfDataset $Source | Invoke-QdfPrediction -Model qm9 -Device cpu | Measure-Object } }
    'Predict' {
        # Like the dense form, it starts with the molecules in memory and is timed once warm: the median of the last 9 of 15.
        $molecules = Import-QdfDataset $Source
        $runs = 1..15 | ForEach-Object { Measure-Pipeline { $molecules | Invoke-QdfPrediction -Model qm9 -Device cpu | Measure-Object } }
        ($runs[6..14] | Sort-Object Seconds)[4]
    }
}

$result | Add-Member Megabytes ([System.Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64 / 1MB) -PassThru | ConvertTo-Json -Compress
