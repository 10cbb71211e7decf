<#
.SYNOPSIS
Measures how much worse a model is on GFN2-xTB geometries than on those of its own data set. Needs xtb.
.DESCRIPTION
Takes molecules from the test split that the model's seed gives, relaxes each with xtb, and predicts both geometries
against the same labels. Relaxed geometries stay in RunPath, and serve any later model.
.EXAMPLE
./Measure-XtbGeometry.ps1 -Model qm9 -Count 300
#>
[CmdletBinding()]
param(
    [object] $Model = 'qm9',
    [string] $Dataset = 'qm9',
    [int] $Count = 300,
    [string] $Unit = 'kcal/mol',
    [Nullable[int]] $Threads,
    [string] $RunPath = 'runs/xtb'
)

. "$PSScriptRoot/Experiment.ps1"

# Gives the path of the relaxed geometry, or nothing if xtb fails.
function Optimize-Geometry([object] $Molecule) {
    $lines = @("$($Molecule.AtomCount)"; ''; foreach ($atom in $Molecule.Atoms) { "$($atom.Element) $($atom.X) $($atom.Y) $($atom.Z)" })
    $hash = [Convert]::ToHexString([System.Security.Cryptography.SHA256]::HashData([System.Text.Encoding]::UTF8.GetBytes($lines -join "`n")))
    $relaxed = Get-ResultPath $RunPath "$($hash.Substring(0, 16)).xyz"
    if (Test-Path -LiteralPath $relaxed) { return $relaxed }

    $work = [System.IO.Directory]::CreateTempSubdirectory('qdf-xtb-')
    Push-Location -LiteralPath $work.FullName
    try {
        Set-Content start.xyz $lines
        $null = xtb start.xyz --opt --parallel 1 2>&1
        if ($LASTEXITCODE -ne 0 -or -not (Test-Path .xtboptok)) { return Write-Warning "xtb could not relax $($Molecule.Id), so it is left out." }
        Move-Item xtbopt.xyz $relaxed
        $relaxed
    }
    finally {
        Pop-Location
        $work.Delete($true)
    }
}

if ($Model -is [string]) { $Model = Import-QdfModel $Model }
$heldOut = Import-QdfDataset $Dataset | Split-QdfDataset -Seed $Model.Configuration.Seed | Where-Object Split -EQ Test
if ($heldOut.Count -ne $Model.Metrics[0].TestCount) {
    Write-Warning "The model was not trained on this split of $Dataset, so it may have seen some of these molecules."
}

$original = [System.Collections.Generic.List[object]]::new()
$moved = [System.Collections.Generic.List[object]]::new()
foreach ($molecule in $heldOut | Get-Random -Count $Count -SetSeed 0) {
    $relaxed = Optimize-Geometry $molecule
    if (-not $relaxed) { continue }

    $before = @($molecule | Invoke-QdfPrediction -Model $Model -Unit $Unit -Threads $Threads)
    $after = @(Get-Item -LiteralPath $relaxed | Invoke-QdfPrediction -Model $Model -Unit $Unit -Threads $Threads)
    for ($i = 0; $i -lt $before.Count; $i++) {
        $original.Add($before[$i])
        $moved.Add([pscustomobject] @{ Target = $after[$i].Target; Value = $after[$i].Value; Unit = $after[$i].Unit; Reference = $before[$i].Reference })
    }
}

foreach ($geometry in 'Original', 'xTB') {
    ($geometry -eq 'xTB' ? $moved : $original) | Measure-QdfPrediction |
        Select-Object @{ Name = 'Geometry'; Expression = { $geometry } }, Target, Count, Mae, MeanError, MaxError, Unit
}
