# Paths and process helpers for the build tasks and the Pester tests. Dot-source it.

$RepositoryRoot = Split-Path (Split-Path $PSScriptRoot)
$OutputFolder = Join-Path $RepositoryRoot 'output'
$ModuleFolder = Join-Path $OutputFolder 'QdfPowerShell'
$ModuleManifest = Join-Path $ModuleFolder 'QdfPowerShell.psd1'

# As a .NET tool, PowerShell is a DLL that dotnet runs, and there is no pwsh on the PATH.
$PwshIsTool = [System.IO.Path]::GetFileNameWithoutExtension([Environment]::ProcessPath) -eq 'dotnet'
$PwshPath = $PwshIsTool ? (Join-Path $PSHOME 'pwsh.dll') : [Environment]::ProcessPath
$PwshExecutable = [Environment]::ProcessPath
$PwshArguments = @(if ($PwshIsTool) { $PwshPath }) + '-NoProfile', '-NonInteractive'

# Runs a new process of this PowerShell with the given arguments, and sets $LASTEXITCODE.
function Invoke-Pwsh {
    & $PwshExecutable @PwshArguments @args
}

function Assert-ExitCode([string] $Step) {
    if ($LASTEXITCODE -ne 0) { throw "$Step failed with exit code $LASTEXITCODE." }
}

function New-EmptyFolder([string] $Path) {
    if (Test-Path -LiteralPath $Path) { Remove-Item -LiteralPath $Path -Recurse -Force }
    [System.IO.Directory]::CreateDirectory($Path).FullName
}
