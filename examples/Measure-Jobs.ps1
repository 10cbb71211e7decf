<#
.SYNOPSIS
Measures a model's jobs on textbook cases, each beside the range that it should lie in. Needs Open Babel.
.DESCRIPTION
Conformers searches each molecule of Flexible from its SMILES, and counts those for which it comes within 0.5 kcal/mol
of the lowest relaxed reference conformer, or below it. tools/labels/organic/pick_flexible.py writes that file.
Dynamics takes 20,000 steps of paracetamol without a thermostat, and as many over ten replicas with one.
.EXAMPLE
./Measure-Jobs.ps1 -Part Scans, Vibrations, Reactions
.EXAMPLE
./Measure-Jobs.ps1 -Part Conformers -Flexible flexible.sdf -Model runs/mine -Verbose
#>
[CmdletBinding()]
param(
    [object] $Model = 'general',
    [ValidateSet('Scans', 'Vibrations', 'Reactions', 'Dynamics', 'Conformers')]
    [string[]] $Part = @('Scans', 'Vibrations', 'Reactions', 'Dynamics', 'Conformers'),
    [string] $Flexible,
    [Nullable[int]] $Threads
)

$ErrorActionPreference = 'Stop'
$on = @{ Model = $Model; Threads = $Threads; Verbose = $false }
$rows = [System.Collections.Generic.List[object]]::new()

function Add-Row([string] $Measure, [double] $Value, [double] $From, [double] $To) {
    $met = $Value -ge $From -and $Value -le $To
    $rows.Add([pscustomobject] @{ Measure = $Measure; Value = $Value; Aim = "$From to $To"; Met = $met })
}

function Get-Mean([double[]] $Values) { ($Values | Measure-Object -Average).Average }

function Get-Barrier([string] $Smiles, [int[]] $Dihedral) {
    ((Invoke-QdfScan $Smiles -Dihedral $Dihedral @on).RelativeEnergy | Measure-Object -Maximum).Maximum
}

if ('Scans' -in $Part) {
    Add-Row 'Barrier of ethane, kcal/mol' (Get-Barrier '[H]CC[H]' 1, 2, 3, 4) 2.6 3.1
    Add-Row 'Barrier of N-methylacetamide, kcal/mol' (Get-Barrier 'CC(=O)NC' 1, 2, 4, 5) 17 21
}

if ('Vibrations' -in $Part) {
    $water, $benzene = Get-QdfVibration O, c1ccccc1 @on
    $measured = 1649, 3832, 3943
    foreach ($n in 0..2) {
        Add-Row "Mode $($n + 1) of water, cm-1" $water.Frequencies[$n] ($measured[$n] - 70) ($measured[$n] + 70)
    }
    Add-Row 'Zero-point energy of benzene, kcal/mol' $benzene.ZeroPointEnergy 62 64.5
    Add-Row 'Symmetry number of benzene' $benzene.SymmetryNumber 12 12
}

if ('Reactions' -in $Part) {
    Add-Row 'Diels-Alder enthalpy, kcal/mol' (Measure-QdfReaction 'C=C.C=CC=C>>C1=CCCCC1' @on).Enthalpy -44 -36
}

if ('Dynamics' -in $Part) {
    $start = Optimize-QdfGeometry 'CC(=O)Nc1ccc(O)cc1' @on
    $total = ($start | Invoke-QdfDynamics -Ensemble Nve -Steps 20000 -Unit meV @on).TotalEnergy

    # From the first picosecond to the last.
    $drift = ((Get-Mean $total[-200..-1]) - (Get-Mean $total[0..199])) / $start.AtomCount
    Add-Row 'Drift over 10 ps, meV an atom' $drift -0.05 0.05
    $heated = @($start) * 10 | Invoke-QdfDynamics -Steps 2000 -DampingTime 50 @on | Where-Object Time -GT 250
    Add-Row 'Mean temperature at 300 K' (Get-Mean $heated.Temperature) 291 309
}

if ('Conformers' -in $Part -and $Flexible) {
    $references = Optimize-QdfGeometry $Flexible -MaxForce 0.003 -Unit kcal/mol @on |
        Where-Object { -not $_.BondsChanged } | Group-Object Id -CaseSensitive
    $gaps = foreach ($known in $references) {
        $gap = (Find-QdfConformer $known.Name @on)[0].Energy - ($known.Group.Energy | Measure-Object -Minimum).Minimum
        Write-Verbose ('{0,6:F2} kcal/mol above the reference: {1}' -f $gap, $known.Name)
        $gap
    }
    $count = @($gaps).Count
    Add-Row 'Searches that reach the reference' @($gaps -le 0.5).Count ([Math]::Ceiling(0.9 * $count)) $count
}
elseif ('Conformers' -in $Part) {
    Write-Warning 'Conformers are not measured without -Flexible.'
}

$rows
