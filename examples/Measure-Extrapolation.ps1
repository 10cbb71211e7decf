<#
.SYNOPSIS
Reproduces the paper's Table 2 and its extrapolation figure: train on molecules of at most 14 atoms, and test on those
and on larger ones.
.DESCRIPTION
Epochs names the presets to train, with the recipe Fast where they have a choice. Model adds a trained one, such as the
authors' weights. Small keeps its split if it has one. PerSize molecules of each larger size are predicted, and LargeMae
weights each size by its share of Large. Writes extrapolation.csv and extrapolation.png to RunPath. Errors are in
kcal/mol.
.EXAMPLE
./Measure-Extrapolation.ps1 -Epochs @{ Gcn = 200; Paper = 40; Pair = 50 }
.EXAMPLE
./Measure-Extrapolation.ps1 -Small qm9 -Target Zpve, AtomizationEnthalpy -Epochs @{ Gcn = 5; Paper = 5 } -RunPath other
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory)] [hashtable] $Epochs,
    [string] $Small = "$env:QDF_DATA/QM9under14atoms_atomizationenergy_eV",
    [string] $Large = 'qm9',
    [string[]] $Target = 'AtomizationEnergy',
    [hashtable] $Model = @{},
    [ValidateRange('Positive')] [int] $PerSize = 300,
    [int] $Seed = 0,
    [Nullable[int]] $Threads,
    [string] $RunPath = 'runs/paper'
)

. "$PSScriptRoot/Experiment.ps1"

$molecules = Get-SmallMolecule $Small $Seed
$test = $molecules | Where-Object Split -EQ Test
$sizes = Import-QdfDataset $Large -MinAtoms 15 -Unit eV | Group-Object AtomCount
$drawn = $sizes | ForEach-Object { $_.Group | Get-Random -Count $PerSize -SetSeed $Seed }
$total = ($sizes | Measure-Object Count -Sum).Sum
$shares = @{}
$sizes | ForEach-Object { $shares[[int] $_.Name] = $_.Count / $total }

$bySize = [System.Collections.Generic.List[object]]::new()
foreach ($label in $Target) {
    foreach ($name in @($Epochs.Keys | Sort-Object) + @($Model.Keys | Sort-Object)) {
        $settings = @{ Preset = $name; Target = $label; Epochs = $Epochs[$name]; Seed = $Seed }
        if ($name -ne 'Pair') { $settings.Recipe = 'Fast' }
        $trained = $Model[$name] ?
            (Import-QdfModel $Model[$name]) :
            (Get-ExperimentModel $molecules $RunPath $settings $Threads)
        $options = @{ Model = $trained; Threads = $Threads; Unit = 'kcal/mol'; WarningAction = 'Ignore' }
        $within = @($test | Invoke-QdfPrediction @options)
        $beyond = @($drawn | Invoke-QdfPrediction @options | Measure-QdfPrediction -ByAtomCount)
        $bySize.AddRange(
            @(@($within | Measure-QdfPrediction -ByAtomCount) + $beyond | Add-Member Series $name -PassThru)
        )
        [pscustomobject] @{
            Target = $label
            Model = $name
            ParameterCount = $trained.ParameterCount
            Epochs = $Epochs[$name]
            SmallMae = ($within | Measure-QdfPrediction).Mae
            LargeMae = ($beyond | ForEach-Object { $_.Mae * $shares[$_.AtomCount] } | Measure-Object -Sum).Sum
            LargeCount = ($beyond | Measure-Object Count -Sum).Sum
        }
    }
}

$bySize | Export-Csv -LiteralPath (Get-ResultPath $RunPath 'extrapolation.csv')
$bySize | Export-QdfPlot -Path (Get-ResultPath $RunPath 'extrapolation.png') -Series Series -Force
