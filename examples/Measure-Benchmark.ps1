<#
.SYNOPSIS
Scores a model on reactions, dimers, torsion scans and conformers, as mean absolute errors in kcal/mol.
.DESCRIPTION
Each table in the folder has the columns set, reference and terms, such as '-1*a 1*b', whose ids are those of the
extended XYZ file beside it. A reaction that the model cannot take is left out, and Count shows that.

GMTKN55 also gets its WTMAD-2: the mean of 56.84 |error| / (the mean |reference| of the reaction's set).
Conformers is the set of Folmsbee and Hutchison. Its score is the error of a molecule's energies about their own mean
error, averaged over the molecules with three or more.
.EXAMPLE
./Measure-Benchmark.ps1 data/benchmarks -Conformers data/conformers.extxyz -Model general
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Path,
    [object] $Model = 'general',
    [string] $Conformers,
    [Nullable[int]] $Threads
)

. "$PSScriptRoot/Experiment.ps1"

# Those that all published models can do.
$commonSets = -split 'ACONF ADIM6 Amino20x4 BHROT27 BSR36 BUT14DIOL C60ISO CDIE20 DARC FH51 IDISP ISO34 MCONF PCONF21
    PX13 S22 S66 SCONF TAUT15 WCPT18'
$options = @{ Model = $Model; Unit = 'kcal/mol'; Threads = $Threads; WarningAction = 'Ignore'; ErrorAction = 'Ignore' }

function New-Score([string] $Set, [double[]] $Errors) {
    [pscustomobject] @{ Set = $Set; Count = $Errors.Count; Error = Get-MeanSize $Errors }
}

function Get-ReactionError([System.IO.FileInfo] $Table) {
    $energies = @{}
    Invoke-QdfPrediction ([System.IO.Path]::ChangeExtension($Table.FullName, 'extxyz')) @options |
        ForEach-Object { $energies[$_.Id] = $_.Value }

    foreach ($set in Import-Csv -LiteralPath $Table | Group-Object set) {
        $weight = 56.84 / (Get-MeanSize $set.Group.reference)
        foreach ($reaction in $set.Group) {
            $miss = - [double] $reaction.reference
            foreach ($term in -split $reaction.terms) {
                $factor, $id = $term.Split('*', 2)
                $miss += [double] $factor * ($energies[$id] ?? [double]::NaN)
            }
            if ([double]::IsFinite($miss)) {
                [pscustomobject] @{ Set = $set.Name; Error = $miss; Weighted = $weight * $miss }
            }
        }
    }
}

foreach ($table in Get-ChildItem -LiteralPath $Path -Filter *.csv) {
    $reactions = @(Get-ReactionError $table)
    $reactions | Group-Object Set | ForEach-Object { New-Score $_.Name $_.Group.Error }
    if ($table.BaseName -eq 'gmtkn55') {
        New-Score 'WTMAD-2' $reactions.Weighted
        New-Score 'WTMAD-2 of the common sets' $reactions.Where({ $_.Set -in $commonSets }).Weighted
    }
}

if ($Conformers) {
    $ranked = Invoke-QdfPrediction $Conformers @options
    New-Score 'Conformers' (Get-ConformerScore $ranked { $_.Value - $_.Molecule.Properties.dlpno })
}
