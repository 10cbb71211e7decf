# Compiles the cmdlets and lays out output/QdfPowerShell.
param([string] $Backend)

. "$PSScriptRoot/../Common.ps1"

# Maps each file under a folder to its place in the module.
function Get-Layout([string] $Folder, [string] $Destination) {
    foreach ($file in Get-ChildItem -LiteralPath $Folder -File -Recurse) {
        @{ Source = $file; Target = Join-Path $Destination ([System.IO.Path]::GetRelativePath($Folder, $file.FullName)) }
    }
}

function Sync-File([System.IO.FileInfo] $Source, [System.IO.FileInfo] $Target) {
    if ($Target.Exists -and $Target.Length -eq $Source.Length -and $Target.LastWriteTimeUtc -eq $Source.LastWriteTimeUtc) { return }

    # Deleting first keeps the write from reaching a hard link's other names.
    $Target.Directory.Create()
    $Target.Delete()
    if ($Source.Length -gt 50MB) {
        try {
            $null = New-Item -ItemType HardLink -Path $Target.FullName -Target $Source.FullName
            return
        }
        catch {
            Write-Verbose "Copying $($Source.Name), which cannot be linked: $_"
        }
    }
    $Source.CopyTo($Target.FullName).LastWriteTimeUtc = $Source.LastWriteTimeUtc
}

$project = Join-Path $RepositoryRoot 'src/QdfPowerShell'
dotnet build $project --nologo --verbosity quiet "-p:QdfBackend=$Backend"
Assert-ExitCode 'Compiling the module'

$layout = @(
    # The data arrives in bin, beside the assembly that reads it.
    Get-Layout (Join-Path $RepositoryRoot 'module') $ModuleFolder | Where-Object { $_.Source.Directory.Name -ne 'data' }
    Get-Layout (Join-Path $project 'bin/Release/net10.0') (Join-Path $ModuleFolder 'bin')
    @{ Source = Get-Item -LiteralPath (Join-Path $RepositoryRoot 'LICENSE'); Target = Join-Path $ModuleFolder 'LICENSE' }
)
foreach ($file in $layout) { Sync-File @file }
Get-ChildItem -LiteralPath $ModuleFolder -File -Recurse | Where-Object FullName -NotIn $layout.Target | ForEach-Object Delete

# In a process of its own, since a loaded assembly can be neither replaced nor unloaded.
Invoke-Pwsh -File "$PSScriptRoot/../Complete-Module.ps1"
Assert-ExitCode 'Writing the manifest and the help'
Write-Host "Built $ModuleFolder"
