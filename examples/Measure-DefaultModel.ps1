<#
.SYNOPSIS
Trains on the authors' split of small QM9 molecules, and measures the error on its test set and on larger molecules.
.DESCRIPTION
Of the molecules with 15 or more atoms, every one whose number is a multiple of 20 served to choose the default
settings. Those give TuningMae, and only the others give LargeMae. Settings overrides the defaults, to see what a part
is worth. Errors are in kcal/mol.
.EXAMPLE
./Measure-DefaultModel.ps1 -Seed 0, 1, 2, 3, 4
.EXAMPLE
./Measure-DefaultModel.ps1 -Settings @{ Epochs = 20; Refinements = 0 } -TuningOnly
#>
[CmdletBinding()]
param(
    [string] $Small = "$env:QDF_DATA/QM9under14atoms_atomizationenergy_eV",
    [string] $Large = 'qm9',
    [int[]] $Seed = 0,
    [hashtable[]] $Settings = @{},
    [switch] $TuningOnly,
    [Nullable[int]] $Threads,
    [string] $RunPath = 'runs/default'
)

. "$PSScriptRoot/Experiment.ps1"

function Measure-Model([object[]] $Molecules, [object] $Model) {
    $Molecules | Invoke-QdfPrediction -Model $Model -Threads $Threads | Measure-QdfPrediction -Unit kcal/mol
}

$molecules = Import-QdfDataset $Small -MaxAtoms 14
$tuning, $unseen = (Import-QdfDataset $Large -MinAtoms 15).Where({ [int] ($_.Id -replace '^.*\D') % 20 -eq 0 }, 'Split')
$kcalPerEv = 23.0605

foreach ($choice in $Settings) {
    foreach ($number in $Seed) {
        $model = Get-ExperimentModel $molecules $RunPath ($choice + @{ Seed = $number }) $Threads
        $larger = $TuningOnly ? $null : (Measure-Model $unseen $model)
        [pscustomobject] @{
            Settings = ($choice.Keys | Sort-Object | ForEach-Object { "$_=$($choice[$_])" }) -join ' '
            Seed = $number
            ValidationMae = $model.Metrics[0].ValidationMae * $kcalPerEv
            TuningMae = (Measure-Model $tuning $model).Mae
            TestMae = $TuningOnly ? $null : $model.Metrics[0].TestMae * $kcalPerEv
            LargeMae = $larger.Mae
            LargeCoverage = $larger.Coverage
            LargeCount = $TuningOnly ? $null : $unseen.Count
        }
    }
}
