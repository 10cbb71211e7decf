<#
.SYNOPSIS
Compares a model's density with the B3LYP/cc-pVDZ density from psi4.
.DESCRIPTION
The error is the sum of |model - DFT| over the sum of DFT, in percent, with both scaled to the same sum: 0 is equal and
200 is disjoint. It is given on the model's own points and on a regular box. The baseline is the same error for minus
the potential V, a sum of Gaussians that knows no chemistry. DFT results stay in DftPath and serve any later model.
.EXAMPLE
./Compare-DftDensity.ps1 -Model qm9
#>
[CmdletBinding()]
param(
    [object] $Model = 'qm9',
    [string] $Path = "$PSScriptRoot/dft/molecules.xyz",
    [double] $Spacing = 0.15,
    [Nullable[int]] $Threads,
    [string] $DftPath = 'runs/dft'
)

$ErrorActionPreference = 'Stop'

function Get-DftDensity([object] $Field) {
    $folder = (New-Item -ItemType Directory -Path $DftPath -Force).FullName
    $atoms = foreach ($atom in $Field.Molecule.Atoms) { "$($atom.Element) $($atom.X) $($atom.Y) $($atom.Z)" }
    $points = foreach ($point in $Field.Points) { "$($point.X) $($point.Y) $($point.Z)" }
    [System.IO.File]::WriteAllLines("$folder/molecule.txt", [string[]] $atoms)
    [System.IO.File]::WriteAllLines("$folder/points.txt", [string[]] $points)
    Push-Location -LiteralPath $folder
    try {
        psi4 --nthread ($Threads ?? [Environment]::ProcessorCount) --input "$PSScriptRoot/dft/density.py" --output psi4.out | Write-Verbose
        if ($LASTEXITCODE -ne 0) { throw "psi4 failed for $($Field.Id). See $folder/psi4.out." }
    }
    finally {
        Pop-Location
    }
    , [double[]] [System.IO.File]::ReadAllLines("$folder/density.txt")
}

function Measure-Difference([double[]] $Values, [double[]] $Reference) {
    $total = [System.Linq.Enumerable]::Sum($Reference)
    $scale = $total / [System.Linq.Enumerable]::Sum($Values)
    $sum = 0.0
    for ($i = 0; $i -lt $Values.Length; $i++) {
        $difference = $scale * $Values[$i] - $Reference[$i]
        $sum += $difference -lt 0 ? - $difference : $difference
    }
    100 * $sum / $total
}

foreach ($molecule in Import-QdfDataset $Path) {
    $own = $molecule | New-QdfField -Model $Model -Threads $Threads
    $box = $molecule | New-QdfField -Model $Model -Threads $Threads -Spacing $Spacing
    foreach ($field in $own, $box) {
        $dft = Get-DftDensity $field
        [pscustomobject] @{
            Id = $molecule.Id
            Points = $field.Box ? 'Box' : 'Model'
            DensityError = Measure-Difference $field.Density $dft
            BaselineError = Measure-Difference $field.Potential $dft
        }
    }
}
