BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $fixtures = Join-Path $RepositoryRoot 'tests/Fixtures/version1'
    $molecules = Import-QdfDataset "$fixtures/molecules.xyz" -Unit eV
    $model = Import-QdfModel "$fixtures/Pair.safetensors"
    Push-Location $TestDrive
}

AfterAll { Pop-Location }

Describe 'Files of version 1' {
    It 'a <_> model predicts what it did' -ForEach 'Pair', 'Paper', 'Reference', 'Gcn' {
        $expected = Import-Csv "$fixtures/predictions.csv" | Where-Object Preset -EQ $_
        $actual = $molecules[0..1] | Invoke-QdfPrediction -Model "$fixtures/$_.safetensors" -WarningAction Ignore
        foreach ($row in 0, 1) { [math]::Abs($actual[$row].Value - $expected[$row].Value) | Should -BeLessThan 1e-4 }
    }

    It 'a checkpoint resumes to the stored learning curve' {
        Copy-Item "$fixtures/run" old -Recurse
        $resumed = $molecules | Start-QdfTraining -RunPath old -Resume -TimeLimit 1h -Verbose 4>&1
        $resumed.Message -match 'Resuming after 0 epochs \(1 steps\)' | Should -HaveCount 1

        # Another processor rounds differently.
        [math]::Abs($resumed[-1].History[-1].EnergyLoss / $model.History[-1].EnergyLoss - 1) | Should -BeLessThan 0.01
    }

    It 'a configuration gives its settings' {
        $settings = ($molecules | Start-QdfTraining -Config "$fixtures/config.yaml").Configuration
        $settings.Target | Should -Be Energy
        $settings.Dimension, $settings.LearningRate, $settings.Seed | Should -Be 8, 0.01, 7
        $settings.TimeLimit | Should -Be ([timespan]::FromHours(1))
    }
}

Describe 'Export-QdfModel' {
    It 'writes a file that reads back, under any name' {
        $file = $model | Export-QdfModel 'my [1].safetensors' -PassThru
        $byPipeline = $file | Import-QdfModel
        $byName = (Import-QdfModel -LiteralPath $file.Name), (Import-QdfModel 'my [1].safetensors')
        foreach ($read in @($byPipeline) + $byName) {
            $read.Metrics[0] | Should -Be $model.Metrics[0]
        }
    }

    It 'writes nothing with -WhatIf, and replaces a file only with -Force' {
        Set-Content taken.safetensors mine
        $model | Export-QdfModel taken.safetensors -Force -WhatIf
        { $model | Export-QdfModel taken.safetensors } | Should -Throw -ErrorId '*Exists,*'
        Get-Content taken.safetensors | Should -Be mine
        $model | Export-QdfModel taken.safetensors -Force
        (Import-QdfModel taken.safetensors).Preset | Should -Be Pair
    }

    It 'refuses several models for one file' {
        { $model, $model | Export-QdfModel two.safetensors } | Should -Throw -ErrorId 'SeveralModels,*'
        'two.safetensors' | Should -Not -Exist
    }

    It 'says what to do with a model that came back from a job' {
        $copy = [Management.Automation.PSSerializer]::Deserialize(
            [Management.Automation.PSSerializer]::Serialize($model)
        )
        { $copy | Export-QdfModel job.safetensors } |
            Should -Throw -ErrorId 'NotAModel,*' -ExpectedMessage '*job*Export-QdfModel*'
    }
}

Describe 'Import-QdfModel' {
    It 'reads wildcards, run folders and rows that name a run' {
        (Import-QdfModel "$fixtures/P*.safetensors").Preset | Should -Be Pair, Paper
        (Import-QdfModel "$fixtures/run").Configuration.Seed | Should -Be 7
        ([pscustomobject]@{ RunPath = "$fixtures/run" } | Import-QdfModel).Configuration.Seed | Should -Be 7
        ("$fixtures/Gcn.safetensors" | Import-QdfModel).Preset | Should -Be Gcn
    }

    It 'names each bad file and goes on' {
        Set-Content cut.safetensors ([IO.File]::ReadAllBytes("$fixtures/Pair.safetensors")[0..3000]) -AsByteStream
        $paths = 'cut.safetensors', "$fixtures/run/checkpoint.safetensors", "$fixtures/molecules.xyz", 'absent',
            $fixtures, "$fixtures/Gcn.safetensors"
        (Import-QdfModel $paths -ErrorAction SilentlyContinue -ErrorVariable problems).Preset | Should -Be Gcn
        $problems.FullyQualifiedErrorId -replace ',.*' |
            Should -Be DamagedFile, CheckpointNotModel, NotAModel, ModelNotFound, ModelNotFound
    }

    It "converts the authors' weights" {
        $torch = Join-Path $RepositoryRoot 'tests/Qdf.Learning.Tests/Storage/Fixtures/pytorch'
        Copy-Item "$torch/zip.pt" 'model--Mine_homolumo_eV--3-21G--radius0.75--grid_interval0.3--mean'
        Import-QdfModel model--* -OrbitalDictionary "$torch/orbitaldict_3-21G.pickle" |
            Export-QdfModel converted.safetensors
        (Import-QdfModel converted.safetensors).Targets.Name | Should -Be Homo, Lumo
    }
}

Describe 'Views' {
    It 'show a model, its metrics, targets and history' {
        $view = '(?s)Targets\s+: Energy \(eV\).*Elements\s+: H, C, O.*BestEpoch\s+: \d of 3.*TestMae\s+: [\d.,]+ eV'
        $model | Out-String | Should -Match $view
        $model.Metrics | Out-String -Width 200 | Should -Match 'Energy\s+eV(\s+[\d.,]+){2}\s+16/2/2'
        $model.Targets | Out-String | Should -Match 'Energy\s+eV\s+(True|False)'
        $model.History | Out-String -Width 200 | Should -Match '(?m)^\s+3(\s+[\d.,E+-]+){5}'
    }

    It 'show only the settings that apply to the preset' {
        $text = $model.Configuration | Out-String
        $text | Should -Match 'Seed\s*: 7'
        $text | Should -Not -Match 'Radius'
    }
}
