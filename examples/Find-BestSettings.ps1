<#
.SYNOPSIS
Runs a sweep, saves its table and its best model, and compares the settings by their mean over the seeds.
.EXAMPLE
./Find-BestSettings.ps1 -Executor Slurm
#>
param(
    [string] $Config = (Join-Path $PSScriptRoot 'sweep.yaml'),
    [string] $RunPath = 'runs/sweep',
    [ValidateSet('Local', 'Slurm')] [string] $Executor = 'Local'
)

$runs = Start-QdfSweep -Config $Config -RunPath $RunPath -Executor $Executor -Wait
$finished = @($runs | Where-Object State -EQ Finished)
if (-not $finished) { throw 'No trial finished.' }

$runs | Export-Csv -LiteralPath (Join-Path $RunPath 'runs.csv')
$finished[0] | Import-QdfModel | Export-QdfModel -Path (Join-Path $RunPath 'best.safetensors') -Force | Out-Null

# One lucky seed can top the table, and the mean says more about the settings.
$finished | Group-Object { ($_.Varied -replace '\bSeed=\d+ ?').Trim() } | ForEach-Object {
    $errors = $_.Group | Measure-Object ValidationMae -Average -StandardDeviation
    [pscustomobject]@{
        Settings = $_.Name
        Seeds = $errors.Count
        ValidationMae = $errors.Average
        Spread = $errors.StandardDeviation
    }
} | Sort-Object ValidationMae
