<#
.SYNOPSIS
Trains with and without the Hohenberg-Kohn constraint, and compares energy, potential and density.
.DESCRIPTION
EnergyMae is the test error in kcal/mol. PotentialRmse is the error of the Hohenberg-Kohn map on the points of some test
molecules; without the constraint that map is untrained, so Correlation also says how well the density itself follows
minus the potential there. DensityError is the mean on the molecules of -Densities, if that is given, such as
the QM9 molecules that tools/labels/density/make_density_labels.py has labelled. Writes hk.csv and hk.png to RunPath.
.EXAMPLE
./Compare-HkConstraint.ps1 -Preset Pair -Epochs 40
#>
[CmdletBinding()]
param(
    [string] $Dataset = 'qm9',
    [ValidateSet('Pair', 'Paper', 'Reference')] [string] $Preset = 'Pair',
    [int] $Epochs = 40,
    [int] $Seed = 0,
    [string] $Densities,
    [Nullable[int]] $Threads,
    [string] $RunPath = 'runs/experiments'
)

. "$PSScriptRoot/Experiment.ps1"

function Measure-Potential([object[]] $Fields) {
    $n = $squared = $x = $y = $xx = $yy = $xy = 0.0
    foreach ($field in $Fields) {
        $density, $potential, $predicted = [double[]] $field.Density, [double[]] $field.Potential,
            [double[]] $field.PredictedPotential
        for ($i = 0; $i -lt $density.Length; $i++) {
            $rho, $depth, $miss = $density[$i], - $potential[$i], ($predicted[$i] - $potential[$i])
            $n++; $squared += $miss * $miss
            $x += $rho; $y += $depth; $xx += $rho * $rho; $yy += $depth * $depth; $xy += $rho * $depth
        }
    }
    @{
        Rmse = [Math]::Sqrt($squared / $n)
        Correlation = ($n * $xy - $x * $y) / [Math]::Sqrt(($n * $xx - $x * $x) * ($n * $yy - $y * $y))
    }
}

$molecules = Get-SmallMolecule $Dataset $Seed
$test = $molecules | Where-Object Split -EQ Test
$ethanol = Import-QdfDataset "$PSScriptRoot/molecules.xyz" | Where-Object Id -EQ ethanol
$pictures = [System.Collections.Generic.List[object]]::new()

$table = foreach ($constrained in $true, $false) {
    $settings = @{ Preset = $Preset; Target = 'AtomizationEnergy'; Epochs = $Epochs; Seed = $Seed }
    if (-not $constrained) { $settings.HkWeight = 0 }
    $model = Get-ExperimentModel $molecules $RunPath $settings $Threads

    $fields = $test | Get-Random -Count 100 -SetSeed $Seed | New-QdfField -Model $model -Threads $Threads
    $potential = Measure-Potential $fields
    $known = $Densities ? (New-QdfField $Densities -Model $model -Threads $Threads) : @()
    $title = $constrained ? 'With the constraint' : 'Without the constraint'
    $pictures.Add(($ethanol | New-QdfField -Model $model -Threads $Threads | Add-Member Title $title -PassThru))
    [pscustomobject] @{
        Preset = $Preset
        HkWeight = $model.Configuration.HkWeight
        Epochs = $model.History.Length
        EnergyMae = ($test | Invoke-QdfPrediction -Model $model -Threads $Threads |
            Measure-QdfPrediction -Unit kcal/mol).Mae
        PotentialRmse = $potential.Rmse
        Correlation = $potential.Correlation
        DensityError = ($known | Measure-Object DensityError -Average).Average
    }
}

$table | Export-Csv -LiteralPath (Get-ResultPath $RunPath 'hk.csv')
$pictures | Export-QdfPlot -Path (Get-ResultPath $RunPath 'hk.png') -Series Title -Force
$table
