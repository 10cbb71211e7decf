# What the tests of jobs share. They use organic, whose weights never change.
. "$PSScriptRoot/Setup.ps1"
$on = @{ Model = 'organic'; Threads = 1; WarningAction = 'SilentlyContinue' }
$water, $ethanol = Import-QdfDataset "$PSScriptRoot/Fixtures/Help/water.xyz", "$PSScriptRoot/Fixtures/Help/ethanol.xyz"
$butane = Import-QdfDataset "$PSScriptRoot/Fixtures/Inputs/isomers/butane.xyz"

function New-Molecule([string] $Id, [string] $Atoms, [string] $Keys = '') {
    $lines = $Atoms -split '; '
    Set-Content "$TestDrive/made.xyz" (@("$($lines.Count)", "id=$Id $Keys") + $lines)
    Import-QdfDataset "$TestDrive/made.xyz" -WarningAction Ignore
}

function Add-Constraint([object] $Molecule, [int[]] $Atoms, [Nullable[double]] $Value) {
    $constraints = @($Molecule.Constraints) + [Qdf.Chemistry.QdfConstraint]::new($Atoms, $Value)
    $Molecule | Select-Object Id, Atoms, Charge, Cell, @{ n = 'Constraints'; e = { , $constraints } }
}

# A distance, an angle or a dihedral of atoms numbered from 1, with none of the module's own geometry.
function Measure-Coordinate([object] $Molecule, [int[]] $Atoms) {
    $vector = [System.Numerics.Vector3]
    $x = $Atoms.ForEach({ $atom = $Molecule.Atoms[$_ - 1]; $vector::new($atom.X, $atom.Y, $atom.Z) })
    if ($Atoms.Count -eq 2) { return ($x[1] - $x[0]).Length() }
    $a, $b = ($x[1] - $x[0]), ($x[2] - $x[1])
    $normal = $vector::Cross($a, $b)
    $sine, $cosine = $normal.Length(), (-$vector::Dot($a, $b))
    if ($Atoms.Count -eq 4) {
        $far = $vector::Cross($b, $x[3] - $x[2])
        $sine, $cosine = ($b.Length() * $vector::Dot($a, $far)), $vector::Dot($normal, $far)
    }
    [Math]::Atan2($sine, $cosine) * 180 / [Math]::PI
}

function Assert-Near([double[]] $Found, [double[]] $Expected, [double] $Tolerance) {
    $Found.Count | Should -Be $Expected.Count
    $gaps = (0..($Found.Count - 1)).ForEach({ [Math]::Abs($Found[$_] - $Expected[$_]) })
    ($gaps | Measure-Object -Maximum).Maximum | Should -BeLessThan $Tolerance -Because "$Found should be $Expected"
}

function Get-PlotText([object[]] $Results) {
    $Results | Export-QdfPlot "$TestDrive/plot.svg" -Force
    ([xml] (Get-Content "$TestDrive/plot.svg" -Raw)).GetElementsByTagName('text').InnerText.Trim()
}
