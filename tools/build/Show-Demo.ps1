param([int] $Epochs = 40)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"
Import-Module $ModuleManifest

$molecules = Import-QdfDataset sample | Split-QdfDataset -Seed 1
Write-Host 'Minima, frequencies and free energies in water, by the shipped general:'
$molecules | Select-Object -First 3 | Get-QdfVibration -Solvent Water | Out-Host

Write-Host "Training on the sample set ($($molecules.Count) molecules with GFN2-xTB energies) for $Epochs epochs."
$model = $molecules | Start-QdfTraining -Target AtomizationEnergy -Epochs $Epochs -Seed 1
$model | Out-Host

$predictions = $molecules | Where-Object Split -EQ Test | Invoke-QdfPrediction -Model $model -Unit kcal/mol
Write-Host 'Errors on the molecules that the model did not see:'
$predictions | Measure-QdfPrediction | Out-Host
Write-Host 'A few of those predictions:'
$predictions | Select-Object -First 5 | Format-Table Id, @{ Name = 'Formula'; Expression = { $_.Molecule.Formula } },
    @{ Expression = 'Value'; FormatString = 'F2' }, @{ Expression = 'Reference'; FormatString = 'F2' },
    @{ Expression = 'Error'; FormatString = 'F2' }, Unit | Out-Host
Write-Host "To go on by yourself: Import-Module '$ModuleFolder'; Get-Help about_QdfPowerShell"
