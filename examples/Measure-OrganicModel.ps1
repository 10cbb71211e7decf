<#
.SYNOPSIS
Measures a model of drug-like molecules: energies, conformers, relaxed geometries and forces, in kcal/mol and Å.
.DESCRIPTION
Labels is the folder of tools/labels/organic/make_organic_labels.py, Starts the file of
tools/labels/organic/make_organic_starts.py, and Thermal the file of test molecules of
tools/labels/organic/make_small_dft.py. Conformers is the set of Folmsbee and Hutchison, which is for the final test
alone.

The conformer score is the MAE of a molecule's energies about their own mean error, averaged over the molecules with
three or more.
.EXAMPLE
./Measure-OrganicModel.ps1 labels -Model runs/shipped/organic -Split Validation
.EXAMPLE
$thermal = '../tools/labels/organic/small-dft/thermal.extxyz'
./Measure-OrganicModel.ps1 labels -Starts starts.extxyz -Thermal $thermal -Conformers conformers.extxyz
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Labels,
    [object] $Model = 'organic',
    [ValidateSet('Validation', 'Test')] [string] $Split = 'Test',
    [string] $Starts,
    [string] $Thermal,
    [string] $Conformers,
    [Nullable[int]] $Threads
)

$ErrorActionPreference = 'Stop'
$options = @{ Model = $Model; Unit = 'kcal/mol'; Threads = $Threads; WarningAction = 'Ignore' }
$kcalPerEv = [Qdf.Chemistry.EnergyUnits]::Factor('eV', 'kcal/mol')

function New-Row([string] $Set, [string] $Measure, [double[]] $Values) {
    if (-not $Values.Count) { return }
    [pscustomobject] @{
        Set = $Set
        Measure = $Measure
        Count = $Values.Count
        Mean = ($Values.ForEach({ [Math]::Abs($_) }) | Measure-Object -Average).Average
    }
}

# An id is the molecule's, a slash, and the conformer's.
function New-ScoreRow([string] $Set, [string] $Measure, [object[]] $Items, [scriptblock] $ErrorOf) {
    $molecules = $Items | Group-Object { $_.Id.Split('/')[0] } -CaseSensitive | Where-Object Count -GE 3
    New-Row $Set $Measure ($molecules | ForEach-Object {
            $errors = $_.Group | ForEach-Object $ErrorOf
            $mean = ($errors | Measure-Object -Average).Average
            (New-Row -Values $errors.ForEach({ $_ - $mean })).Mean
        })
}

function Get-BondError([object] $Known, [object] $Found) {
    $before, $after = $Known.Atoms.Position, $Found.Atoms.Position
    $reach = $Known.Atoms.AtomicNumber.ForEach({ 1.2 * [Qdf.Chemistry.Elements]::CovalentRadius($_) })
    for ($i = 1; $i -lt $before.Count; $i++) {
        for ($j = 0; $j -lt $i; $j++) {
            $length = $before[$i].DistanceTo($before[$j])
            if ($length -lt $reach[$i] + $reach[$j]) { $after[$i].DistanceTo($after[$j]) - $length }
        }
    }
}

$minima = @(
    Import-QdfDataset $Labels |
        Where-Object { $_.Split -eq $Split -and $_.Id -like '*/dft' -and $_.Id -notlike 'small-*' }
)
$predictions = @($minima | Invoke-QdfPrediction @options)
New-ScoreRow 'DFT minima' 'Conformer score' $predictions { $_.Error }
New-Row 'DFT minima' 'Flagged' $predictions.OutOfDomain
New-Row 'DFT minima' 'Inside the interval' $predictions.ForEach({ [Math]::Abs($_.Error) -le $_.Uncertainty })
$parts = [ordered] @{
    'DFT minima' = $predictions
    Cations = $predictions.Where({ $_.Molecule.Charge -gt 0 })
    Anions = $predictions.Where({ $_.Molecule.Charge -lt 0 })
}
foreach ($element in $minima.Atoms.Element | Sort-Object -Unique) {
    $parts["With $element"] = $predictions.Where({ $_.Molecule.Atoms.Element -contains $element })
}
$parts.Keys | ForEach-Object { New-Row $_ 'Energy error' $parts[$_].ForEach('Error') }

if ($Starts) {
    $known = $minima | Group-Object Id -AsHashTable -CaseSensitive
    $rough = @(Import-QdfDataset $Starts)
    if ($stray = $rough.Where({ -not $known.Contains($_.Id) }, 'First')) {
        throw "'$($stray.Id)' of $Starts is no $Split minimum of $Labels."
    }
    $relaxed = @($rough | Optimize-QdfGeometry @options)
    New-Row 'From MMFF' 'Converged with bonds intact' $relaxed.ForEach({ $_.Converged -and -not $_.BondsChanged })
    New-Row 'From MMFF' 'Bond error at the start' $rough.ForEach({ Get-BondError $known[$_.Id][0] $_ })
    New-Row 'From MMFF' 'Bond error' $relaxed.ForEach({ Get-BondError $known[$_.Id][0] $_ })
    New-ScoreRow 'From MMFF' 'Conformer score' $relaxed { $_.Energy - $kcalPerEv * $known[$_.Id][0].Properties.Energy }
}

if ($Thermal) {
    $heated = @(Invoke-QdfPrediction $Thermal @options -Forces)
    New-Row 'Thermal' 'Force error' $heated.ForceMae
    New-Row 'Thermal' 'Force error of GFN2-xTB' $heated.ForEach({ $kcalPerEv * $_.Molecule.Properties.XtbForceMae })
}

if ($Conformers) {
    $ranked = @(Invoke-QdfPrediction $Conformers @options)
    New-ScoreRow 'DLPNO-CCSD(T)' 'Conformer score' $ranked { $_.Value - $_.Molecule.Properties.dlpno }
    foreach ($peer in 'gfn2', 'ani2') {
        $scored = $ranked.Molecule.Where({ $_.Properties.ContainsKey($peer) })
        New-ScoreRow 'DLPNO-CCSD(T)' "Conformer score of $peer" $scored { $_.Properties[$peer] - $_.Properties.dlpno }
    }
}
