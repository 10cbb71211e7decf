# The fixtures were stored by earlier versions. Tolerances allow for another processor's rounding, and no more.
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    Copy-Item "$RepositoryRoot/tests/Fixtures/*" $TestDrive -Recurse
    Push-Location "$TestDrive/release1"
    $triatomics = Import-QdfDataset ../version1/molecules.xyz -Unit eV
    $molecules = Import-QdfDataset molecules.extxyz

    function Assert-Close([double[]] $Actual, [double[]] $Expected, [double] $Tolerance) {
        $Actual.Count | Should -BeGreaterThan 0
        $Actual.Count | Should -Be $Expected.Count
        (0..($Actual.Count - 1) | ForEach-Object { [math]::Abs($Actual[$_] - $Expected[$_]) } |
            Measure-Object -Maximum).Maximum |
            Should -BeLessThan $Tolerance
    }

    function Assert-SameModel($Actual, $Expected) {
        $now, $then = $Actual, $Expected |
            ForEach-Object { , ($triatomics | Invoke-QdfPrediction -Model $_ -WarningAction Ignore).Value }
        Assert-Close $now $then 1e-4
    }
}

AfterAll { Pop-Location }

Describe 'Work stored by release 1' {
    It 'a configuration without a preset or version trains the same model' {
        $model = $triatomics | Start-QdfTraining -Config config.yaml
        $model.Preset, $model.Configuration.HkWeight | Should -Be Pair, 0.02
        Assert-SameModel $model configured.safetensors
    }

    It 'a finished sweep stays finished, with its ranks and errors' {
        $before = Get-FileHash sweep/*/model.safetensors
        $rows = Start-QdfSweep sweep.yaml -RunPath sweep
        $stored = Import-Csv sweep.csv

        $rows.Name | Should -Be $stored.Name
        $rows.State | Should -Be Finished, Finished
        $rows.DataId | Should -Be $stored.DataId
        Assert-Close $rows.ValidationMae $stored.ValidationMae 1e-12
        (Get-FileHash sweep/*/model.safetensors).Hash | Should -Be $before.Hash
    }

    It 'the same sweep, run anew, gives the same folders and errors' {
        $rows = Start-QdfSweep sweep.yaml -RunPath anew
        $stored = Import-Csv sweep.csv

        $rows.Name | Should -Be $stored.Name
        $rows.DataId | Should -Be $stored.DataId
        Assert-Close $rows.ValidationMae $stored.ValidationMae 1e-4
    }

    It 'an unfinished fine-tuning run resumes to the model of an undisturbed one' {
        $output = $triatomics | Start-QdfTraining -RunPath fine-tuning -Resume -TimeLimit 1h -Verbose 4>&1
        $output.Message -match 'Resuming after 0 epochs \(1 steps\)' | Should -HaveCount 1
        Assert-SameModel $output[-1] fine-tuned.safetensors
    }

    It '<_> gives the same predictions and descriptors' -ForEach 'qm9', 'qm9-orbitals' {
        Assert-Close ($molecules | Invoke-QdfPrediction -Model $_).Value (Import-Csv "$_-predictions.csv").Value 2e-5
        $descriptors = $molecules[0, 6, 13] | Get-QdfDescriptor -Model $_ | ForEach-Object Values
        Assert-Close $descriptors (-split (Import-Csv "$_-descriptors.csv").Values) 1e-3
    }
}

Describe 'Work stored in version 2 of the formats' {
    BeforeAll {
        Set-Location ../version2
        $waters = Import-QdfDataset waters.extxyz
    }

    It 'a <_> model gives the same values and intervals' -ForEach 'Pair', 'Polar' {
        $found = $waters[-5..-1] | Invoke-QdfPrediction -Model "$_.safetensors" -Forces:($_ -eq 'Polar')
        $stored = Import-Csv "$_.csv"
        Assert-Close ($found.Value + $found.Uncertainty) ($stored.Value + $stored.Uncertainty) 1e-4
        if ($_ -eq 'Polar') { Assert-Close $found.ForceMae $stored.ForceMae 1e-4 }
    }

    It 'a General model gives the same in the gas and in its solvent' {
        $found = @{}, @{ Solvent = 'Brine' } |
            ForEach-Object { $waters[-5..-1] | Invoke-QdfPrediction -Model ../general/model.safetensors -Forces @_ }
        $stored = Import-Csv ../general/predictions.csv
        'Value', 'Uncertainty', 'ForceMae' | ForEach-Object { Assert-Close $found.$_ $stored.$_ 1e-3 }
    }

    It 'the configuration, and its unfinished run, train the same model' {
        $resumed = @{ RunPath = 'unfinished'; Resume = $true; TimeLimit = '1h' }
        foreach ($options in @{ Config = 'config.yaml' }, $resumed) {
            $model = $waters | Start-QdfTraining @options
            Assert-Close ($waters[-5..-1] | Invoke-QdfPrediction -Model $model).Value (Import-Csv Polar.csv).Value 5e-3
        }
    }

    It 'a finished sweep stays finished, and its copy of the data still serves' {
        $stored = Import-Csv sweep.csv
        $row = Start-QdfSweep sweep.yaml -RunPath sweep
        $row.Name, $row.DataId, $row.State | Should -Be $stored.Name, $stored.DataId, 'Finished'
        Assert-Close $row.ValidationMae $stored.ValidationMae 1e-12

        Get-ChildItem $row.RunPath -Exclude trial.json | Remove-Item
        Assert-Close (Start-QdfSweep -TrialPath $row.RunPath).ValidationMae $stored.ValidationMae 5e-3
    }
}
