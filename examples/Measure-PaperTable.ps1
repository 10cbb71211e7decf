<#
.SYNOPSIS
Reproduces Table 2 of the paper: the size and test error of each model on molecules of at most 14 atoms.
.DESCRIPTION
The paper trained for 2,000 epochs. Writes table2.csv to RunPath, and shares its runs with Measure-Extrapolation.ps1.
.EXAMPLE
./Measure-PaperTable.ps1 -GcnEpochs 100 -PaperEpochs 30 -PairEpochs 40
#>
[CmdletBinding()]
param(
    [string] $Dataset = 'qm9',
    [ValidateSet('Gcn', 'Paper', 'Pair')] [string[]] $Preset = ('Gcn', 'Paper', 'Pair'),
    [int] $GcnEpochs = 100,
    [int] $PaperEpochs = 30,
    [int] $PairEpochs = 40,
    [int] $Seed = 0,
    [Nullable[int]] $Threads,
    [string] $RunPath = 'runs/experiments'
)

. "$PSScriptRoot/Experiment.ps1"

$epochs = @{ Gcn = $GcnEpochs; Paper = $PaperEpochs; Pair = $PairEpochs }
$published = @{ Gcn = 1.58; Paper = 1.21 }
$molecules = Get-SmallMolecule $Dataset $Seed

$table = foreach ($name in $Preset) {
    $model = Get-ExperimentModel $molecules $RunPath @{ Preset = $name; Target = 'AtomizationEnergy'; Epochs = $epochs[$name]; Seed = $Seed } $Threads
    $test = $molecules | Where-Object Split -EQ Test | Invoke-QdfPrediction -Model $model -Threads $Threads | Measure-QdfPrediction -Unit kcal/mol
    [pscustomobject] @{
        Preset = $name
        ParameterCount = $model.ParameterCount
        Epochs = $model.History.Length
        Seconds = [Math]::Round($model.History[-1].Seconds)
        TestCount = $test.Count
        Mae = $test.Mae
        PublishedMae = $published[$name]
        Unit = $test.Unit
    }
}

$table | Export-Csv -LiteralPath (Get-ResultPath $RunPath 'table2.csv')
$table
