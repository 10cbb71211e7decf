BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/SweepSetup.ps1"
    Push-Location $TestDrive
    $tiny = @{ Dimension = 8; HkDimension = 4; Epochs = 2; Threads = 1; Device = 'cpu' }
    $sample = Import-QdfDataset sample | Select-Object -First 120

    # Four copies of each of twenty molecules, as 'name/1' to 'name/4'.
    $sample[100..119] | Export-QdfDataset twenty.xyz
    1..4 | ForEach-Object { (Get-Content twenty.xyz) -replace ' id=("[^"]*|\S+)', " id=`$1/$_" } |
        Set-Content conformers.xyz
    $conformers = Import-QdfDataset conformers.xyz
    function Get-Name($Molecule) { $Molecule.Id -replace '/\d$' }
}

AfterAll { Pop-Location }

Describe '-GroupBy' {
    It 'keeps conformers together by <Name>' -ForEach @(
        @{ Name = 'bond graph'; By = 'Molecule' }
        @{ Name = 'formula'; By = 'formula' }
        @{ Name = 'script block'; By = { $_.Id -replace '/\d$' } }
    ) {
        $split = $conformers | Split-QdfDataset -GroupBy $By
        $split.Id | Should -Be $conformers.Id
        $split.Split | Sort-Object -Unique | Should -Be Train, Validation, Test
        $split | Group-Object { Get-Name $_ } | Where-Object { @($_.Group.Split | Sort-Object -Unique).Count -gt 1 } |
            Should -BeNullOrEmpty
    }

    It 'silences the warning of training, and is remembered on resuming' {
        $null = $conformers | Start-QdfTraining @tiny -WarningVariable leak -WarningAction SilentlyContinue
        $null = $conformers | Start-QdfTraining @tiny -GroupBy { Get-Name $_ } -WarningVariable scripted
        $null = $conformers | Start-QdfTraining @tiny -GroupBy Molecule -RunPath grouped -WarningVariable named

        "$leak" | Should -Match '^8 of the 8 test molecules .* -GroupBy Molecule'
        "$scripted$named" | Should -BeNullOrEmpty
        ($conformers | Start-QdfTraining -RunPath grouped -Resume).Configuration.GroupBy | Should -Be Molecule
    }

    It 'refuses <Name>' -ForEach @(
        @{ Name = 'another word'; By = 'Colour' }
        @{ Name = 'a block that gives nothing'; By = { $_.Colour } }
    ) {
        { $conformers | Split-QdfDataset -GroupBy $By } | Should -Throw -ErrorId 'InvalidSetting,*'
    }
}

Describe 'A sweep' {
    It 'cross-validates from an initial model, and ranks all folds of a choice as one' {
        $sample | Start-QdfTraining @tiny | Export-QdfModel start.safetensors
        $file = New-SweepFile -Data conformers.xyz @'
Version: 2
InitialModel: start.safetensors
Settings: { Epochs: 1, Device: cpu, GroupBy: Molecule }
Grid: { LearningRate: [1e-3, 1e-2] }
Folds: 2
'@
        $rows = Start-QdfSweep $file -RunPath folds -WarningVariable warnings

        "$warnings" | Should -BeNullOrEmpty
        $rows | ForEach-Object Rank | Should -Be 1, 1, 2, 2
        $rows.Fold | Should -Be 1, 2, 1, 2
        $rows.Dimension | Should -Be 8, 8, 8, 8 -Because 'that is the size of the initial model'
        $rows[0].DataId | Should -Not -Be $rows[1].DataId
        $meanOfFolds = ($rows[0].ValidationMae + $rows[1].ValidationMae) / 2
        [math]::Abs($rows[0].CrossValidationMae - $meanOfFolds) | Should -BeLessThan 1e-5
        ($rows[0] | Import-QdfModel).InitialEpoch.ValidationMae | Should -BeGreaterThan 0

        $sample | Start-QdfTraining @tiny -Seed 1 | Export-QdfModel start.safetensors -Force
        { Start-QdfSweep $file -RunPath folds } |
            Should -Throw -ErrorId 'SweepDataChanged,*' -ExpectedMessage '*initial model*'
    }
}

Describe 'A prediction of a newly trained model' {
    BeforeAll {
        $model = $sample | Start-QdfTraining @tiny
        $predictions = $sample | Invoke-QdfPrediction -Model $model -Unit kcal/mol -WarningAction Ignore
        Set-Content fluorine.xyz "2`nmultiplicity=3`nF 0 0 0`nF 0 0 1.4"
    }

    It 'has an uncertainty in its unit, whose coverage is measured, also from a CSV file' {
        $inElectronVolts = $sample[0] | Invoke-QdfPrediction -Model $model -WarningAction Ignore
        [math]::Round($predictions[0].Uncertainty / $inElectronVolts.Uncertainty, 3) | Should -Be 23.061

        $share = $predictions.Where({ [math]::Abs($_.Error) -le $_.Uncertainty }).Count / $predictions.Count
        ($predictions | Measure-QdfPrediction -Unit eV).Coverage | Should -Be $share
        ($predictions | ConvertTo-Csv | ConvertFrom-Csv | Measure-QdfPrediction).Coverage | Should -Be $share
    }

    It 'has none from a model of release 1' {
        $old = $sample[0] | Invoke-QdfPrediction -Model qm9
        $old.Uncertainty | Should -BeNullOrEmpty
        ($old | Measure-QdfPrediction).Coverage | Should -BeNullOrEmpty
    }

    It 'shows its interval in a parity plot' {
        $predictions | Export-QdfPlot with.svg
        $predictions | Select-Object * -ExcludeProperty Uncertainty | Export-QdfPlot without.svg
        $with, $without = 'with.svg', 'without.svg' |
            ForEach-Object { [regex]::Matches((Get-Content $_ -Raw), 'M[\d.]+ [\d.]+L').Count }
        $with - $without | Should -BeGreaterOrEqual $predictions.Count
    }

    It 'has flags that fit 80 columns, and JSON with words, its source and no warning' {
        $prediction =
            Invoke-QdfPrediction fluorine.xyz -Model $model -WarningVariable warning -WarningAction SilentlyContinue
        $json = $prediction | ConvertTo-Json -WarningAction Stop | ConvertFrom-Json

        $json.Flags | Should -Be 'OpenShell, NewBond, NewCoordination'
        $json.Molecule | Should -BeExactly fluorine
        $prediction.Molecule.Formula | Should -Be F2
        $json.Source.Path | Should -BeLike '*fluorine.xyz'
        $prediction | Out-String -Width 80 | Should -Match '(?s)OpenShell.*NewBond.*NewCoordination'
        "$warning" | Should -Match 'F1-F1'
    }

    It 'comes from a model whose settings read as words' {
        "$($model.Configuration)" | Should -Match '^Preset=Pair; Target=AtomizationEnergy; Epochs=2; '
        ($model.Configuration | ConvertTo-Json | ConvertFrom-Json).Optimizer | Should -BeExactly Muon
    }
}
