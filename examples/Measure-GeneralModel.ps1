<#
.SYNOPSIS
Measures whether a general model can be trusted: hard molecules, large ions, rough starts, heat, intervals and speed.
.DESCRIPTION
Test is the file test/groups.extxyz of tools/labels/general/assemble.py, and Teacher the file of
torchscript/wrap_aimnet2.py, whose code is run. It needs Open Babel. Measure-Benchmark.ps1 gives the errors.
For Rattled and Heated give labels-3, as the model card does: labels-4 holds out fewer than 1,000 molecules.
.EXAMPLE
./Measure-GeneralModel.ps1 runs/general/labels-4/test/groups.extxyz aimnet2.pt
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Test,
    [Parameter(Mandatory, Position = 1)] [string] $Teacher,
    [object] $Model = 'general',
    [ValidateSet('Molecules', 'Ions', 'Rattled', 'Heated', 'Intervals', 'Speed')]
    [string[]] $Part = ('Molecules', 'Ions', 'Rattled', 'Heated', 'Intervals', 'Speed')
)

. "$PSScriptRoot/Experiment.ps1"

$ours = @{ Model = $Model; Threads = 1; WarningAction = 'Ignore' }
$theirs = @{ Model = Import-QdfModel $Teacher -TorchScript; Threads = 1; WarningAction = 'Ignore' }
$held = @(Import-QdfDataset $Test)

function New-Row([string] $Measure, [double] $Value, [int] $Count = 1) {
    [pscustomobject] @{ Measure = $Measure; Value = $Value; Count = $Count }
}

# Lengths, by the pair of atoms.
function Get-Bond([object] $Molecule) {
    $bonds, $positions = @{}, $Molecule.Atoms.Position
    $reach = $Molecule.Atoms.AtomicNumber.ForEach({ 1.3 * [Qdf.Chemistry.Elements]::CovalentRadius($_) })
    for ($i = 1; $i -lt $positions.Count; $i++) {
        for ($j = 0; $j -lt $i; $j++) {
            $length = $positions[$i].DistanceTo($positions[$j])
            if ($length -lt $reach[$i] + $reach[$j]) { $bonds["$i $j"] = $length }
        }
    }
    $bonds
}

function Test-Whole([object] $Before, [object] $After) {
    "$((Get-Bond $Before).Keys | Sort-Object)" -eq "$((Get-Bond $After).Keys | Sort-Object)"
}

function Get-Relaxed([string] $Smiles, [hashtable] $Options) {
    Import-QdfDataset -Smiles $Smiles | Optimize-QdfGeometry @Options -Unit kcal/mol
}

# Fragments, their ions, then QM9's molecules, at the teacher's minimum. Most zwitterions have none in the gas.
function Get-Unseen([int] $Count) {
    $starts = $held | Where-Object Id -Match '^(fragment|qm9)-' | Group-Object { $_.Id -replace '/\d+$' } |
        Select-Object -First ([int] (1.1 * $Count)) | ForEach-Object { $_.Group[0] }
    $starts | Optimize-QdfGeometry @theirs -MaxForce 0.05 | Where-Object { -not $_.BondsChanged } |
        Select-Object -First $Count
}

function Get-Rattled([object] $Molecule, [Random] $Random) {
    $normal = {
        [Math]::Sqrt(-2 * [Math]::Log(1 - $Random.NextDouble())) * [Math]::Cos(2 * [Math]::PI * $Random.NextDouble())
    }
    $atoms = foreach ($atom in $Molecule.Atoms) {
        $x, $y, $z = ($atom.X, $atom.Y, $atom.Z).ForEach({ $_ + 0.1 * (& $normal) })
        [pscustomobject] @{ AtomicNumber = $atom.AtomicNumber; Element = $atom.Element; X = $x; Y = $y; Z = $z }
    }
    [pscustomobject] @{ Id = $Molecule.Id; Atoms = $atoms; Charge = $Molecule.Charge }
}

if ('Molecules' -in $Part) {
    New-Row 'Z-2-butene above E, kcal/mol' ((Get-Relaxed 'C/C=C\C' $ours).Energy - (Get-Relaxed 'C/C=C/C' $ours).Energy)
    foreach ($smiles in '[NH3+]CC[NH3+]', 'OP(=O)([O-])[O-]', 'C12C3C1C23', 'CS(=O)(=O)Cl', '[C-]#[O+]', '[H][H]') {
        $known, $found = (Get-Bond (Get-Relaxed $smiles $theirs)), (Get-Bond (Get-Relaxed $smiles $ours))
        $misses = $known.Keys.ForEach({ [Math]::Abs($known[$_] - ($found[$_] ?? [double]::PositiveInfinity)) })
        New-Row "Largest bond error of $smiles, Å" ($misses | Measure-Object -Maximum).Maximum $known.Count
    }
}

if ('Ions' -in $Part) {
    $affinities = foreach ($carbons in 5, 15, 40, 98) {
        $chain = 'C' * $carbons
        ((Get-Relaxed "N$chain" $ours).Energy - (Get-Relaxed "[NH3+]$chain" $ours).Energy) / 23.0605
    }
    $range = $affinities | Measure-Object -Minimum -Maximum
    New-Row 'Range of the proton affinities of n-alkylamines of 19 to 298 atoms, eV' ($range.Maximum - $range.Minimum) 4
}

if ('Rattled' -in $Part) {
    $unseen, $random = @(Get-Unseen 1000), [Random]::new(0)
    $ends = @($unseen | ForEach-Object { Get-Rattled $_ $random } | Optimize-QdfGeometry @ours)
    $whole = (0..($ends.Count - 1)).Where({ Test-Whole $unseen[$_] $ends[$_] })
    New-Row 'Rattled by 0.1 Å and relaxed: bonds intact' $whole.Count $unseen.Count
    New-Row 'Rattled by 0.1 Å and relaxed: collapsed' $ends.Where({ $_.Flags -match 'Collapsed' }).Count $unseen.Count
}

if ('Heated' -in $Part) {
    $starts = @(Get-Unseen 100 | Optimize-QdfGeometry @ours)
    $heat = @{ Ensemble = 'Nvt'; Temperature = 500; TimeStep = 0.5; Steps = 20000; Every = 20000; Seed = 0 }
    $ends = $starts | Invoke-QdfDynamics @ours @heat -ErrorAction Ignore | Where-Object Time -GT 9999 |
        Optimize-QdfGeometry @ours | Group-Object Id -AsHashTable
    $whole = $starts.Where({ $ends[$_.Id] -and (Test-Whole $_ $ends[$_.Id][0]) })
    New-Row 'Whole after 10 ps at 500 K' $whole.Count $starts.Count
}

if ('Intervals' -in $Part) {
    $predictions = @($held | Invoke-QdfPrediction @ours)
    $sets = [ordered] @{
        All = $predictions
        Ions = $predictions.Where({ $_.Molecule.Charge -ne 0 })
        Complexes = $predictions.Where({ $_.Id -match '^(dimer|cluster|solvated|sapt)' })
    }
    foreach ($name in $sets.Keys) {
        $set = $sets[$name]
        New-Row "${name}: MAE of total energies, kcal/mol" (23.0605 * (Get-MeanSize $set.Error)) $set.Count
        New-Row "${name}: inside the interval" $set.Where({ [Math]::Abs($_.Error) -le $_.Uncertainty }).Count $set.Count
        New-Row "${name}: flagged" $set.Where({ $_.OutOfDomain }).Count $set.Count
    }
}

if ('Speed' -in $Part) {
    # The best of five turns each, which leaves out the compilers' first runs.
    $batch = @($held | Where-Object AtomCount -EQ 45 | Select-Object -First 1) * 130
    $turns = foreach ($turn in 1..5) {
        , ($ours, $theirs).ForEach({
            $options = $_
            (Measure-Command { $batch | Invoke-QdfPrediction @options -Forces }).TotalMilliseconds / $batch.Count
        })
    }
    $own, $teachers = 0, 1 | ForEach-Object { $n = $_; ($turns.ForEach({ $_[$n] }) | Measure-Object -Minimum).Minimum }
    New-Row 'Forces on 45 atoms, ms' $own
    New-Row 'Times as fast as one member of the teacher' ($teachers / $own)
}
