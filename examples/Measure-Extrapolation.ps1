<#
.SYNOPSIS
Reproduces the paper's extrapolation figure: train on molecules of at most 14 atoms, and measure the error by atom count.
.DESCRIPTION
Up to 14 atoms the error is that of the test split. PerSize limits how many molecules of each larger size are
predicted; 0 takes all. Writes extrapolation.csv and extrapolation.png to RunPath, and gives the errors in eV.
.EXAMPLE
./Measure-Extrapolation.ps1 -GcnEpochs 100 -PaperEpochs 30 -PairEpochs 40 -PerSize 300
#>
[CmdletBinding()]
param(
    [string] $Dataset = 'qm9',
    [string[]] $Target = ('AtomizationEnergy', 'Zpve', 'AtomizationEnthalpy'),
    [ValidateSet('Gcn', 'Paper', 'Pair')] [string[]] $Preset = ('Gcn', 'Paper', 'Pair'),
    [int] $GcnEpochs = 100,
    [int] $PaperEpochs = 30,
    [int] $PairEpochs = 40,
    [ValidateRange('NonNegative')] [int] $PerSize = 0,
    [int] $Seed = 0,
    [Nullable[int]] $Threads,
    [string] $RunPath = 'runs/experiments'
)

. "$PSScriptRoot/Experiment.ps1"

$epochs = @{ Gcn = $GcnEpochs; Paper = $PaperEpochs; Pair = $PairEpochs }
$small = Get-SmallMolecule $Dataset $Seed
$test = $small | Where-Object Split -EQ Test
$large = Import-QdfDataset $Dataset -MinAtoms 15 -Unit eV
if ($PerSize) {
    $large = $large | Group-Object AtomCount | ForEach-Object { $_.Group | Get-Random -Count $PerSize -SetSeed $Seed }
}

$bySize = [System.Collections.Generic.List[object]]::new()
foreach ($label in $Target) {
    foreach ($name in $Preset) {
        $model = Get-ExperimentModel $small $RunPath @{ Preset = $name; Target = $label; Epochs = $epochs[$name]; Seed = $Seed } $Threads
        $within = @($test | Invoke-QdfPrediction -Model $model -Threads $Threads)
        $beyond = @($large | Invoke-QdfPrediction -Model $model -Threads $Threads)
        $bySize.AddRange(@($within + $beyond | Measure-QdfPrediction -ByAtomCount))
        [pscustomobject] @{
            Target = $label
            Preset = $name
            Epochs = $model.History.Length
            SmallMae = ($within | Measure-QdfPrediction).Mae
            LargeMae = ($beyond | Measure-QdfPrediction).Mae
            LargeCount = $beyond.Count
            Unit = $within[0].Unit
        }
    }
}

$bySize | Export-Csv -LiteralPath (Get-ResultPath $RunPath 'extrapolation.csv')
$bySize | Export-QdfPlot -Path (Get-ResultPath $RunPath 'extrapolation.png') -Force
