# LoadFile isolates the loader too, so two copies of the module can live in one process.
$loader = [System.Reflection.Assembly]::LoadFile([System.IO.Path]::Combine($PSScriptRoot, 'bin', 'QdfPowerShell.Loader.dll'))
$cmdlets = $loader.GetType('QdfPowerShell.Loader.ModuleLoadContext', $true)::LoadCmdlets()

# An earlier import leaves the assembly registered, and importing it again would then export nothing.
Get-Module -All | Where-Object Path -EQ $cmdlets.Location | Remove-Module -Force -WhatIf:$false -Confirm:$false
Import-Module -Assembly $cmdlets
