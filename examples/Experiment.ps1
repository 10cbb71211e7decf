# What the experiment scripts in this folder share. They dot-source it, after Import-Module QdfPowerShell.
$ErrorActionPreference = 'Stop'

# The paper trains on the molecules of at most 14 atoms.
function Get-SmallMolecule([string] $Dataset, [int] $Seed) {
    $molecules = Import-QdfDataset $Dataset -MaxAtoms 14 -Unit eV
    $molecules.Split -contains 'Test' ? $molecules : ($molecules | Split-QdfDataset -Seed $Seed)
}

# Trains in a folder named after the settings. A run that has finished is reused and one that was stopped goes on,
# so experiments with the same -RunPath share their models.
function Get-ExperimentModel(
    [object[]] $Molecules, [string] $RunPath, [hashtable] $Settings, [Nullable[int]] $Threads
) {
    $name = ($Settings.Keys | Sort-Object | ForEach-Object { "$_=$($Settings[$_])" }) -join ','
    $Molecules | Start-QdfTraining @Settings -RunPath (Join-Path $RunPath $name) -Resume -Threads $Threads
}

function Get-ResultPath([string] $Folder, [string] $Name) {
    Join-Path (New-Item -ItemType Directory -Path $Folder -Force).FullName $Name
}

function Get-MeanSize([double[]] $Values) {
    ($Values.ForEach({ [Math]::Abs($_) }) | Measure-Object -Average).Average
}

# For each molecule with three conformers or more, the mean size of their errors about their own mean.
# An id is the molecule's, a slash, and the conformer's.
function Get-ConformerScore([object[]] $Conformers, [scriptblock] $ErrorOf) {
    $molecules = $Conformers | Group-Object { $_.Id.Split('/')[0] } -CaseSensitive | Where-Object Count -GE 3
    foreach ($molecule in $molecules) {
        $errors = $molecule.Group | ForEach-Object $ErrorOf
        $mean = ($errors | Measure-Object -Average).Average
        Get-MeanSize $errors.ForEach({ $_ - $mean })
    }
}
