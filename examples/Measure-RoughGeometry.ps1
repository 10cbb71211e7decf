<#
.SYNOPSIS
Measures models on the same molecules at geometries from several methods, and from their SMILES alone.
.DESCRIPTION
Path is the folder that tools/labels/qm9/make_qm9_test_geometries.py writes. Every file has the labels of the B3LYP
minimum. The SMILES need Open Babel.
.EXAMPLE
./Measure-RoughGeometry.ps1 geometries -Model qm9-robust, qm9
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory)] [string] $Path,
    [object[]] $Model = 'qm9-robust',
    [string] $Unit = 'kcal/mol',
    [Nullable[int]] $Threads
)

$ErrorActionPreference = 'Stop'

foreach ($file in Get-ChildItem -LiteralPath $Path -File) {
    $molecules = Import-QdfDataset -LiteralPath $file.FullName -ErrorAction Continue
    foreach ($each in $Model) {
        $predictions = $molecules |
            Invoke-QdfPrediction -Model $each -Unit $Unit -Threads $Threads -WarningAction Ignore
        $flagged = @($predictions | Where-Object OutOfDomain).Count
        $predictions | Measure-QdfPrediction |
            Select-Object @{ Name = 'Geometry'; Expression = { $file.BaseName } },
                Model, Target, Count, Mae, MeanError, Coverage,
            @{ Name = 'Flagged'; Expression = { $flagged } }
    }
}
