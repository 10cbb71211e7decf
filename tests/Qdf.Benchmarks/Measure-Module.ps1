# Runs one job of the benchmark through the cmdlets, and prints its time, peak memory and number of results as JSON.
# Predict is timed by its caller instead.
param(
    [string] $ModuleFolder,
    [ValidateSet('Predict', 'Stream', 'Train', 'Relax', 'Cube')] [string] $Job,
    [string] $Source,
    [string] $Model,
    [double] $Spacing,
    [string] $Device = 'cpu'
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
    'Train' {
        Measure-Pipeline { Import-QdfDataset $Source | Start-QdfTraining -Epochs 3 -Device cpu | Measure-Object }
    }
    'Stream' { Measure-Pipeline { Import-QdfDataset $Source | Invoke-QdfPrediction -Device cpu | Measure-Object } }
    'Predict' {
        # Like the baselines, it starts with the molecules in memory and is timed once warm. Each line asks for one
        # pass.
        $molecules = Import-QdfDataset $Source
        $options = $Model ? @{ Model = Import-QdfModel $Model; Forces = $true } : @{}
        $pass = { ($molecules | Invoke-QdfPrediction @options -Device $Device | Measure-Object).Count }
        1..5 | ForEach-Object $pass | Out-Null
        do { [Console]::WriteLine((& $pass)) } while ($null -ne [Console]::In.ReadLine())
        exit
    }
    'Relax' {
        $molecules = @(Import-QdfDataset $Source)
        $null = $molecules[0] | Optimize-QdfGeometry -Model $Model -Device $Device
        Measure-Pipeline { $molecules | Optimize-QdfGeometry -Model $Model -Device $Device | Measure-Object }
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
}

$result | Add-Member Megabytes ([System.Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64 / 1MB) -PassThru |
    ConvertTo-Json -Compress
