# Packs the built module for the current platform into output/package, which is a PSResource repository.
param([string] $Backend)

. "$PSScriptRoot/../Common.ps1"

& "$PSScriptRoot/../Get-ThirdPartyNotice.ps1" |
    Set-Content -LiteralPath (Join-Path $ModuleFolder 'THIRD-PARTY-NOTICES.txt')

$destination = New-EmptyFolder (Join-Path $OutputFolder 'package')

# In a process of its own, so that this one holds none of the module's files.
$pack = 'Compress-PSResource -Path $args[0] -DestinationPath $args[1] -ErrorAction Stop'
Invoke-Pwsh -CommandWithArgs $pack $ModuleFolder $destination
Assert-ExitCode 'Packing the module'

$package = Get-ChildItem -LiteralPath $destination -Filter '*.nupkg'
Write-Host "Packed $($package.FullName) ($([int] ($package.Length / 1e6)) MB, $Backend)"
