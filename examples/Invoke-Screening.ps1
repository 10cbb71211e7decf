<#
.SYNOPSIS
Predicts a large library in shards, as Slurm job arrays, and joins the results in predictions.csv.
.DESCRIPTION
The library is cut into shard files, and the model is copied beside them, in a folder that the nodes share. Each task
predicts one shard. If some fail, -Resume submits only those. Shards that do not fit into one array go into several,
which run one after another. With -Executor Local the shards run here.
.EXAMPLE
./Invoke-Screening.ps1 library/*.sdf.gz -OutputPath screening -SbatchOption --partition=compute, --time=30
#>
[CmdletBinding(DefaultParameterSetName = 'New')]
param(
    [Parameter(Mandatory, Position = 0, ParameterSetName = 'New')] [string[]] $Library,
    [Parameter(ParameterSetName = 'New')] [string] $Model = 'qm9-robust',
    [Parameter(ParameterSetName = 'New')] [ValidateRange(1, [int]::MaxValue)] [int] $ShardSize = 100000,
    [Parameter(Mandatory, ParameterSetName = 'Resume')] [switch] $Resume,

    # What a task of the array is called with.
    [Parameter(Mandatory, ParameterSetName = 'Task')] [int] $Shard,
    [Parameter(Mandatory, ParameterSetName = 'Task')] [string] $ModulePath,

    [Parameter(Mandatory)] [string] $OutputPath,
    [ValidateSet('Local', 'Slurm')] [string] $Executor = 'Slurm',
    [ValidateRange(1, 1000)] [int] $ThrottleLimit = 50,
    [string[]] $SbatchOption = @()
)

$ErrorActionPreference = 'Stop'
$folder = $PSCmdlet.GetUnresolvedProviderPathFromPSPath($OutputPath)
$modelPath = Join-Path $folder 'model.safetensors'
$countPath = Join-Path $folder 'shard-count.txt'

function Get-ShardPath([int] $Index, [string] $Extension) {
    [System.IO.Path]::Combine($folder, "shard-$Index.$Extension")
}

function Split-Library {
    if (Test-Path -LiteralPath $folder) { throw "$folder exists. Go on with -Resume, or choose another -OutputPath." }
    $null = Import-QdfModel $Model | Export-QdfModel -Path $modelPath
    $molecules = [System.Collections.Generic.List[object]]::new()
    $count = 0
    $save = {
        $null = $molecules | Export-QdfDataset -Path (Get-ShardPath ($count++) 'extxyz')
        $molecules.Clear()
    }
    Import-QdfDataset $Library -ErrorAction Continue | ForEach-Object {
        $molecules.Add($_)
        if ($molecules.Count -eq $ShardSize) { . $save }
    }
    if ($molecules.Count) { . $save }
    if (-not $count) { throw 'The library holds no molecule.' }
    Set-Content -LiteralPath $countPath $count
}

# The result gets its name only when it is whole, so a task that is killed leaves its shard due.
function Invoke-Shard([int] $Index) {
    $partial = Get-ShardPath $Index "$(New-Guid).partial"
    Invoke-QdfPrediction (Get-ShardPath $Index 'extxyz') -Model $modelPath -Threads 1 -ErrorAction Continue |
        Select-Object Id, Target, Value, Unit, OutOfDomain, Uncertainty | Export-Csv -LiteralPath $partial
    [System.IO.File]::Move($partial, (Get-ShardPath $Index 'csv'), $true)
}

# Runs one array to its end, and says whether Slurm took one of that length. Slurm limits a task's number too, so tasks
# count from 0 and look their shard up. The job script is fixed text, and gets paths as arguments: they stay text.
function Invoke-JobArray([int[]] $Index) {
    $job = Join-Path $folder 'task.sh'
    Set-Content -LiteralPath $job @(
        '#!/bin/sh'
        'shard=$(echo "$1" | cut -d , -f $((SLURM_ARRAY_TASK_ID + 1)))'
        'log=$2/shard-$shard.log'
        'shift 2'
        'exec "$@" -Shard "$shard" >"$log" 2>&1'
    )
    $pwsh = @([Environment]::ProcessPath)
    if ((Split-Path $pwsh[0] -LeafBase) -eq 'dotnet') { $pwsh += Join-Path $PSHOME 'pwsh.dll' }
    $module = Join-Path (Get-Command Invoke-QdfPrediction).Module.ModuleBase 'QdfPowerShell.psd1'
    $arguments = @(
        "--array=0-$($Index.Count - 1)%$ThrottleLimit", '--job-name=qdf-screening', '--wait'
        "--output=$($folder.Replace('%', '%%'))/slurm-%A_%a.log"
        $SbatchOption
        $job, ($Index -join ','), $folder
        $pwsh
        '-NoProfile', '-NonInteractive', '-File', $PSCommandPath, '-OutputPath', $folder, '-ModulePath', $module
    )
    $tooLong = $false
    sbatch @arguments 2>&1 | ForEach-Object {
        if ("$_" -match 'Invalid job array specification' -and $Index.Count -gt 1) { $tooLong = $true }
        else { Write-Host "$_" }
    }
    -not $tooLong
}

# Slurm's default MaxArraySize allows 1,000 tasks, and a site's may allow fewer.
function Submit-Shard([int[]] $Index) {
    $size = 1000
    while ($Index.Count) {
        $next = @($Index | Select-Object -First $size)
        if (Invoke-JobArray $next) { $Index = @($Index | Select-Object -Skip $size) }
        else { $size = [int] [Math]::Ceiling($next.Count / 2) }
    }
}

if ($ModulePath) {
    Import-Module $ModulePath
    Invoke-Shard $Shard
    return
}

if (-not $Resume) { Split-Library }
$shards = 0..([int](Get-Content -LiteralPath $countPath) - 1)
$findDue = { $shards | Where-Object { -not [System.IO.File]::Exists((Get-ShardPath $_ 'csv')) } }
$due = @(& $findDue)
if ($Executor -eq 'Local') { $due | ForEach-Object { Invoke-Shard $_ } } elseif ($due.Count) { Submit-Shard $due }

$due = @(& $findDue)
if ($due.Count) {
    throw "Shards $($due -join ', ') did not finish. See their logs in $folder, then go on with -Resume."
}
$result = Join-Path $folder 'predictions.csv'
$shards | ForEach-Object { Import-Csv -LiteralPath (Get-ShardPath $_ 'csv') } | Export-Csv -LiteralPath $result
Get-Item -LiteralPath $result
