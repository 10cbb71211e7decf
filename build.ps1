#Requires -Version 7.6
<#
.SYNOPSIS
Builds the module into output/QdfPowerShell, then runs a task on it. See docs/development.md.

.PARAMETER Pester
With Test or Wine: run only these files of tests/Pester (Module means Module.Tests.ps1), and no xUnit tests.

.PARAMETER Part
With Benchmark: measure only some of Training, Prediction, Forces, Density, Jobs and Gpu.

.PARAMETER NoBuild
Use the module as it was last built.
#>
[CmdletBinding()]
param(
    [ValidateSet('Build', 'Demo', 'Test', 'Lint', 'Benchmark', 'Package', 'Wine')]
    [string] $Task = 'Build',

    [ValidateSet('Cpu', 'Cuda')]
    [string] $Backend = 'Cpu',

    [string[]] $Pester,

    [string[]] $Part,

    [switch] $NoBuild
)

$ErrorActionPreference = 'Stop'
Set-StrictMode -Version 3

if ($Pester -and $Task -notin 'Test', 'Wine') { throw '-Pester belongs to the tasks Test and Wine.' }
if ($Part -and $Task -ne 'Benchmark') { throw '-Part belongs to the task Benchmark.' }
$options = $Pester ? @{ Pester = $Pester } : $Part ? @{ Part = $Part } : @{}

if (-not $NoBuild -and $Task -notin 'Build', 'Lint', 'Wine') {
    & "$PSScriptRoot/tools/build/tasks/Build.ps1" -Backend $Backend
}
& "$PSScriptRoot/tools/build/tasks/$Task.ps1" -Backend $Backend @options
exit $LASTEXITCODE
