<#
.SYNOPSIS
Trains on a data set with forces, with the default settings, and gives the test errors in meV and meV/Å.
.DESCRIPTION
With TestPath, a twentieth of the first data set is for validation and the second is the test set. Without it, the data
is split 8:1:1. Unit is that of the files, where they state none. A stopped run goes on.
.EXAMPLE
./Measure-ForceModel.ps1 rmd17_aspirin_train_01.npz -TestPath rmd17_aspirin_test_01.npz -RunPath runs/aspirin
.EXAMPLE
./Measure-ForceModel.ps1 ani1x_1000.xyz -Unit Hartree -Settings @{ GroupBy = 'Formula' } -RunPath runs/ani1x
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string[]] $Path,
    [Parameter(Mandatory)] [string] $RunPath,
    [string] $TestPath,
    [string] $Unit = 'eV',
    [hashtable] $Settings = @{},
    [Nullable[int]] $Threads
)

$ErrorActionPreference = 'Stop'

$molecules = Import-QdfDataset $Path -Unit $Unit
if ($TestPath) {
    $molecules = @($molecules | Split-QdfDataset -ValidationSize 0.05 -TestSize 0) +
    @(
        Import-QdfDataset $TestPath -Unit $Unit | Select-Object * -ExcludeProperty Split |
            Add-Member Split Test -PassThru
    )
}

$model = $molecules | Start-QdfTraining @Settings -RunPath $RunPath -Resume -Threads $Threads
$metric = $model.Metrics[0]
$toMev = [Qdf.Chemistry.EnergyUnits]::Factor($metric.Unit, 'meV')
[pscustomobject] @{
    TrainCount = $metric.TrainCount
    TestCount = $metric.TestCount
    Epochs = $model.History.Length
    Minutes = $model.History[-1].Seconds / 60
    EnergyMae = $toMev * $metric.TestMae
    ForceMae = $toMev * $metric.TestForceMae
}
