# Trains on the bundled sample, and shows the errors and a few predictions.
param([string] $Backend)

. "$PSScriptRoot/../Common.ps1"

Invoke-Pwsh -File "$PSScriptRoot/../Show-Demo.ps1"
Assert-ExitCode 'The demo'
