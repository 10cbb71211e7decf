<#
.SYNOPSIS
From a SMILES to relaxed conformers without duplicates, ranked with their Boltzmann weights, and saved as an SDF file.
.DESCRIPTION
Up to Count starts are relaxed with the model. Mirror images are one conformer. A weight is exp(-E/RT) over the
conformer's number of symmetries, which is why gauche butane counts twice as often as its energy alone says. Vibrations and solvent
are left out. State all stereochemistry in the SMILES, or isomers are ranked together. Needs Open Babel.
.EXAMPLE
./Find-Conformer.ps1 'CC(C)Cc1ccc(cc1)[C@H](C)C(=O)O ibuprofen' ibuprofen.sdf
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Smiles,
    [Parameter(Position = 1)] [string] $Path = 'conformers.sdf',
    [object] $Model = 'organic',
    [int] $Count = 30,
    [ValidateRange('Positive')] [double] $Kelvin = 298.15,
    [switch] $Force
)

$ErrorActionPreference = 'Stop'
$gasConstant = 0.0019872043   # in kcal/mol/K
$sameEnergy, $sameLength = 0.1, 0.15   # in kcal/mol and Å

# The ways to pair the atoms of A with those of B so that all distances agree, given the partners of the first few.
function Measure-Match([object[]] $A, [object[]] $B, [int[]] $Partners = @()) {
    $next = $Partners.Count
    if ($next -eq $A.Count) { return 1 }
    $ways = 0
    :candidates for ($j = 0; $j -lt $B.Count; $j++) {
        if ($B[$j].AtomicNumber -ne $A[$next].AtomicNumber) { continue }
        for ($i = 0; $i -lt $next; $i++) {
            $gap = $A[$next].Position.DistanceTo($A[$i].Position) - $B[$j].Position.DistanceTo($B[$Partners[$i]].Position)
            if ([Math]::Abs($gap) -gt $sameLength) { continue candidates }
        }
        $ways += Measure-Match $A $B ($Partners + $j)
    }
    $ways
}

# The order of the point group. The mirror plane of a flat molecule moves no atom, so pairing misses it.
function Measure-Symmetry([object[]] $Atoms) {
    $arms = $Atoms.ForEach({ $arm = $_.Position - $Atoms[0].Position; [System.Numerics.Vector3]::new($arm.X, $arm.Y, $arm.Z) })
    $longest = $arms | Sort-Object { $_.Length() } -Bottom 1
    $normal = $arms.ForEach({ [System.Numerics.Vector3]::Cross($longest, $_) }) | Sort-Object { $_.Length() } -Bottom 1
    $outside = $arms.Where({ [Math]::Abs([System.Numerics.Vector3]::Dot($normal, $_)) -gt $sameLength * $normal.Length() })
    (Measure-Match $Atoms $Atoms) * ($outside.Count ? 1 : 2)
}

$relaxed = Import-QdfDataset -Smiles $Smiles -Conformers $Count | Optimize-QdfGeometry -Model $Model -MaxForce 0.002 -Unit kcal/mol
$kept = @()
foreach ($conformer in $relaxed | Where-Object { $_.Converged -and -not $_.BondsChanged } | Sort-Object Energy) {
    $twins = $kept.Where({ $conformer.Energy - $_.Energy -lt $sameEnergy -and (Measure-Match $conformer.Atoms $_.Atoms) }, 'First')
    if (-not $twins.Count) { $kept += $conformer }
}
if (-not $kept) { throw "No conformer of '$Smiles' converged with its bonds intact." }

$weights = @{}
$kept.ForEach({ $weights[$_.Id] = [Math]::Exp(($kept[0].Energy - $_.Energy) / ($gasConstant * $Kelvin)) / (Measure-Symmetry $_.Atoms) })
$sum = ($weights.Values | Measure-Object -Sum).Sum
$ranked = $kept |
    Set-QdfLabel RelativeEnergy { $_.Properties.RelaxedEnergy - $kept[0].Energy } -Unit kcal/mol |
    Set-QdfLabel Weight { $weights[$_.Id] / $sum }
$ranked | Export-QdfDataset $Path -Force:$Force
$ranked | Select-Object Id, @{ n = 'RelativeEnergy'; e = { $_.Properties.RelativeEnergy } }, @{ n = 'Weight'; e = { $_.Properties.Weight } }, Flags
