#Requires -Version 7.6
<#
.SYNOPSIS
Builds the module into output/QdfPowerShell, then runs a task on it. See docs/development.md.

.PARAMETER Pester
With Test: run only these files of tests/Pester (Module means Module.Tests.ps1), and no xUnit tests.

.PARAMETER NoBuild
Use the module as it was last built.
#>
[CmdletBinding()]
param(
    [ValidateSet('Build', 'Demo', 'Test', 'Lint', 'Benchmark', 'Package')]
    [string] $Task = 'Build',

    [ValidateSet('Cpu', 'Cuda')]
    [string] $Backend = 'Cpu',

    [string[]] $Pester,

    [switch] $NoBuild
)

$ErrorActionPreference = 'Stop'
Set-StrictMode -Version 3

if ($Pester -and $Task -ne 'Test') { throw '-Pester belongs to the task Test.' }
$options = $Pester ? @{ Pester = $Pester } : @{}

if (-not $NoBuild -and $Task -notin 'Build', 'Lint') { & "$PSScriptRoot/tools/tasks/Build.ps1" -Backend $Backend }
& "$PSScriptRoot/tools/tasks/$Task.ps1" -Backend $Backend @options
exit $LASTEXITCODE
