# Compiles the cmdlets and lays out output/QdfPowerShell.
param([string] $Backend)

. "$PSScriptRoot/../Common.ps1"
. "$PSScriptRoot/../Layout.ps1"

$project = Join-Path $RepositoryRoot 'src/QdfPowerShell'
dotnet build $project --nologo --verbosity quiet "-p:QdfBackend=$Backend"
Assert-ExitCode 'Compiling the module'

$layout = @(
    # The data arrives in bin, beside the assembly that reads it.
    Get-Layout (Join-Path $RepositoryRoot 'module') $ModuleFolder | Where-Object { $_.Source.Directory.Name -ne 'data' }
    Get-Layout (Join-Path $project 'bin/Release/net10.0') (Join-Path $ModuleFolder 'bin')
    @{
        Source = Get-Item -LiteralPath (Join-Path $RepositoryRoot 'LICENSE')
        Target = Join-Path $ModuleFolder 'LICENSE'
    }
)
Sync-Folder $layout $ModuleFolder
Grant-Reading (Join-Path $ModuleFolder 'bin')

# In a process of its own, since a loaded assembly can be neither replaced nor unloaded.
Invoke-Pwsh -File "$PSScriptRoot/../Complete-Module.ps1" -Backend $Backend
Assert-ExitCode 'Writing the manifest and the help'
Write-Host "Built $ModuleFolder"
