# LoadFile isolates the loader too, so two copies of the module can live in one process.
$loader = [System.Reflection.Assembly]::LoadFile(
    [System.IO.Path]::Combine($PSScriptRoot, 'bin', 'QdfPowerShell.Loader.dll')
)
$assemblies = $loader.GetType('QdfPowerShell.Loader.ModuleLoadContext', $true)::LoadAssemblies()

# An earlier import leaves the assemblies registered, and importing them again would then export nothing.
Get-Module -All | Where-Object Path -In $assemblies.Location | Remove-Module -Force -WhatIf:$false -Confirm:$false
Import-Module -Assembly $assemblies
