# Runs one job of the benchmark through the cmdlets, and prints its time, peak memory and number of results as JSON.
param(
    [string] $ModuleFolder,
    [ValidateSet('Predict', 'Race', 'Forces', 'Stream', 'Train', 'Cube')] [string] $Job,
    [string] $Source,
    [string] $Model,
    [double] $Spacing
)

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
    'Race' {
        # Once warm, it answers each line with one pass over the molecules.
        $molecules = Import-QdfDataset $Source
        $pass = { ($molecules | Invoke-QdfPrediction -Device cpu | Measure-Object).Count }
        1..5 | ForEach-Object $pass | Out-Null
        do { [Console]::WriteLine((& $pass)) } while ($null -ne [Console]::In.ReadLine())
        exit
    }
    'Cube' {
        $cube = Join-Path ([System.IO.Path]::GetTempPath()) "$(New-Guid).cube"
        $write = {
            param([double] $Step)
            $field = New-QdfField $Source -Model $Model -Spacing $Step -Device cpu -Threads 1
            $field | Export-QdfField $cube -Force
            [pscustomobject] @{ Count = $field.Box.CountX * $field.Box.CountY * $field.Box.CountZ }
        }

        # A coarse box loads the libraries, which is not timed for psi4 either.
        $start = Measure-Pipeline { & $write 1 }
        Measure-Pipeline { & $write $Spacing } | Add-Member StartSeconds $start.Seconds -PassThru
        Remove-Item -LiteralPath $cube
    }
    default {
        # It starts with the molecules in memory and is timed once warm: the median of the last 9 of 15.
        $molecules = Import-QdfDataset $Source
        $options = $Job -eq 'Forces' ? @{ Model = Import-QdfModel $Model; Forces = $true } : @{}
        $runs = 1..15 | ForEach-Object { Measure-Pipeline { $molecules | Invoke-QdfPrediction @options -Device cpu | Measure-Object } }
        ($runs[6..14] | Sort-Object Seconds)[4]
    }
}

$result | Add-Member Megabytes ([System.Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64 / 1MB) -PassThru | ConvertTo-Json -Compress
