# What the tests of predictions, fields and plots share: a few molecules and models that train in a moment.
. "$PSScriptRoot/Setup.ps1"

$molecules = @(Import-QdfDataset sample -MaxAtoms 9 | Split-QdfDataset)
$water, $ethanol = Import-QdfDataset "$RepositoryRoot/examples/molecules.xyz" | Select-Object -First 2
$PSDefaultParameterValues = @{ 'Invoke-QdfPrediction:Threads' = 1; 'Get-QdfDescriptor:Threads' = 1 }

function New-TinyModel(
    [string] $Preset = 'Pair',
    [string[]] $Target = 'AtomizationEnergy',
    [object[]] $Data = $molecules,
    [int] $Epochs = 1
) {
    $Data | Start-QdfTraining -Preset $Preset -Target $Target -Epochs $Epochs -Dimension 16 -BatchSize 32 `
        -Threads 1 -WarningAction Ignore
}

# Writes an extended XYZ file from atoms such as 'O 0 0 0', and gives its path.
function New-Xyz([string] $Name, [string[]] $Atoms, [string] $Comment = '') {
    $path = Join-Path $TestDrive "$Name.xyz"
    Set-Content -LiteralPath $path @("$($Atoms.Count)"; $Comment; $Atoms)
    $path
}

$waterAtoms = 'O 0 0 0', 'H 0.96 0 0', 'H -0.24 0.93 0'
