<#
.SYNOPSIS
A Pester file that fails when a model is not accurate enough. Copy it, and set the defaults to your model, data and
limits.
.DESCRIPTION
Dataset must hold labelled molecules that the model was not trained on.
.EXAMPLE
$gate = @{ Model = 'model.safetensors'; Dataset = 'held-out.xyz'; MaxMae = 1 }
Invoke-Pester -Container (New-PesterContainer -Path ./ModelQuality.Tests.ps1 -Data $gate)
#>
param(
    [object] $Model = 'model.safetensors',
    [string] $Dataset = 'held-out.xyz',
    [string] $Target = 'AtomizationEnergy',
    [string] $Unit = 'kcal/mol',
    [double] $MaxMae = 1,
    [double] $MaxError = 20,
    [Nullable[int]] $Threads
)

Describe 'The model' {
    BeforeAll {
        # Stop, so that a molecule that cannot be read or predicted fails the gate and does not just drop out of the
        # mean.
        $molecules = @(Import-QdfDataset $Dataset -ErrorAction Stop)
        $predictions = $molecules | Invoke-QdfPrediction -Model $Model -Threads $Threads -ErrorAction Stop |
            Where-Object Target -EQ $Target
        $measured = $predictions | Measure-QdfPrediction -Unit $Unit -ErrorAction Stop
        if (-not $measured) { throw "The model does not predict $Target, or $Dataset is empty." }
    }

    It 'is compared with a label for every molecule, in the unit of the limits' {
        $measured.Count | Should -Be $molecules.Count
        $measured.Unit | Should -Be $Unit
    }

    It 'keeps its mean error within the limit' {
        $measured.Mae | Should -BeLessOrEqual $MaxMae
    }

    It 'keeps its worst error within the limit' {
        $measured.MaxError | Should -BeLessOrEqual $MaxError
    }
}
