BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $data = Join-Path $RepositoryRoot 'tests/Fixtures/version1/molecules.xyz'
    $molecules = Import-QdfDataset $data -Unit eV
    $tiny = @{ Dimension = 8; Epochs = 2; Threads = 1; Device = 'cpu' }
    function Get-Curve($Model) { $Model.History.ForEach({ $_.ValidationMae.ToString('R') }) -join ' ' }
    function Get-Completion([string] $Text) { (TabExpansion2 $Text).CompletionMatches.CompletionText }
    Push-Location $TestDrive
}

AfterAll { Pop-Location }

Describe 'Start-QdfTraining' {
    It 'takes molecules piped or as an argument, or a file, and writes nothing' {
        $expected = Get-Curve ($molecules | Start-QdfTraining @tiny)
        Get-Curve (Start-QdfTraining -Epochs 2 $molecules -Dimension 8 -Threads 1 -Device cpu) | Should -Be $expected
        (Get-Item $data | Start-QdfTraining @tiny).Metrics[0].TrainCount | Should -Be 16
        Get-ChildItem | Should -BeNullOrEmpty
    }

    It 'lays parameters over the file over the preset' {
        Set-Content -LiteralPath 'my [1].yaml' -Value 'preset: gcn', 'EPOCHS: 9', 'seed: 3' -Encoding unicode
        $settings = ($molecules | Start-QdfTraining -Config 'my [1].yaml' @tiny).Configuration
        $settings.Preset, $settings.BatchSize, $settings.Seed, $settings.Epochs | Should -Be Gcn, 4, 3, 2
    }

    It 'refuses <Name> <Value>' -ForEach @(
        @{ Name = 'Epochs'; Value = 0 }, @{ Name = 'Epochs'; Value = 2.5 }, @{ Name = 'LearningRate'; Value = '0,002' }
        @{ Name = 'TimeLimit'; Value = 30 }, @{ Name = 'Preset'; Value = 'Best' }, @{ Name = 'Seed'; Value = $null }
    ) {
        $given = @{ $Name = $Value }
        { $molecules | Start-QdfTraining @given } | Should -Throw "*$Name cannot be*"
    }

    It 'reads a time as it was typed' {
        $models = '90s', '2d', '48:00:00' | ForEach-Object { $molecules | Start-QdfTraining @tiny -TimeLimit $_ }
        $models.Configuration.TimeLimit.TotalSeconds | Should -Be 90, 172800, 172800
    }

    It 'reports a bad file or folder before it reads a molecule' {
        Set-Content bad.yaml 'Seed: 1', 'Epoch: 2'
        { & { throw 'read' } | Start-QdfTraining -Config bad.yaml } |
            Should -Throw -ErrorId 'UnknownSetting,*' -ExpectedMessage "*bad.yaml, line 2*'Epochs'*"
        { & { throw 'read' } | Start-QdfTraining -RunPath bad.yaml/run } |
            Should -Throw -ErrorId 'RunFolderUnwritable,*'
    }

    It 'frees its folder when an earlier command fails' {
        { & { throw 'read' } | Start-QdfTraining -RunPath freed } | Should -Throw 'read'
        ($molecules | Start-QdfTraining -RunPath freed @tiny).History | Should -HaveCount 2
    }

    It 'makes no folder with -WhatIf' {
        $molecules | Start-QdfTraining -RunPath planned @tiny -WhatIf | Should -BeNullOrEmpty
        'planned' | Should -Not -Exist
    }

    It 'gives a line an epoch with -Verbose' {
        ($molecules | Start-QdfTraining @tiny -Verbose 4>&1).Message -match '^Epoch \d/2: validation MAE [\d.]+ eV' |
            Should -HaveCount 2
    }

    It 'fine-tunes a model given by its path' {
        $tuned = $molecules | Start-QdfTraining -InitialModel "$data/../Gcn.safetensors" -Epochs 1 -Threads 1
        $tuned.Preset, $tuned.Configuration.Dimension | Should -Be Gcn, 8
    }

    It 'gives the same models in parallel as one after another' {
        $serial = 0..3 | ForEach-Object { $molecules | Start-QdfTraining @tiny -Seed $_ }
        $parallel = 0..3 | ForEach-Object -ThrottleLimit 4 -Parallel {
            Import-Module $using:ModuleManifest
            $ProgressPreference = 'SilentlyContinue'
            $using:molecules | Start-QdfTraining @using:tiny -Seed $_
        } | Sort-Object { $_.Configuration.Seed }

        $values = foreach ($model in $serial + $parallel) {
            $predictions = $molecules | Invoke-QdfPrediction -Model $model -WarningAction Ignore
            $predictions.Value.ForEach('ToString', 'R') -join ' '
        }
        $values[4..7] | Should -Be $values[0..3]
        $values | Select-Object -Unique | Should -HaveCount 4
    }
}

Describe 'Fields' {
    It 'give their grid to a preset that has one' {
        $settings = ($molecules | New-QdfField -Radius 0.5 -BasisSet 3-21G |
            Start-QdfTraining -Preset Reference -HkDimension 4 @tiny).Configuration
        $settings.Radius, $settings.Interval, $settings.BasisSet | Should -Be 0.5, 0.3, '3-21G'
    }

    It 'are told that Pair has none' {
        $null = $molecules | New-QdfField -Radius 0.5 |
            Start-QdfTraining @tiny -WarningVariable warnings -WarningAction SilentlyContinue
        "$warnings" | Should -BeLike '*Radius*does not apply to the preset Pair*'
    }

    It 'must agree with each other and with the parameters' {
        $fields = $molecules | New-QdfField -Radius 0.5
        { $fields + ($molecules[0] | New-QdfField -Radius 0.6) | Start-QdfTraining -Preset Paper @tiny } |
            Should -Throw -ErrorId 'MixedGrids,*'
        { $fields | Start-QdfTraining -Preset Paper -Radius 0.6 @tiny } | Should -Throw -ErrorId 'ConflictingSettings,*'
    }
}

Describe 'Ctrl+C' {
    It 'keeps a checkpoint without -RunPath, says where, and resumes to the same model' {
        $long = @{ Dimension = 8; Epochs = 40; BatchSize = 2; Threads = 1; Device = 'cpu' }
        $shell = [powershell]::Create()
        try {
            $null = $shell.AddCommand('Import-Module').AddArgument($ModuleManifest).AddStatement()
            $parameters = $long + @{ InputObject = $molecules }
            $running = $shell.AddCommand('Start-QdfTraining').AddParameters($parameters).BeginInvoke()
            while (-not ($running.IsCompleted -or $shell.Streams.Progress.Activity -like 'Training*')) {
                Start-Sleep -Milliseconds 1
            }
            $shell.Stop()
            $shell.Streams.Progress.Where({ $_.Activity -eq 'Training Pair' })[0].StatusDescription |
                Should -Be 'Epoch 1/40'
            $folder = [regex]::Match($shell.Streams.Warning[-1].Message, "-RunPath '(.*)' -Resume").Groups[1].Value
        }
        finally {
            $shell.Dispose()
        }

        (Get-Content "$folder/run.json" | ConvertFrom-Json).state | Should -Be Stopped
        Get-Curve ($molecules | Start-QdfTraining -RunPath $folder -Resume) |
            Should -Be (Get-Curve ($molecules | Start-QdfTraining @long))
        Remove-Item $folder -Recurse
    }
}

Describe 'Tab completion' {
    It 'has a parameter for every setting' {
        $names = (Get-Command Start-QdfTraining).Parameters.Keys
        foreach ($setting in (Import-QdfModel "$data/../Pair.safetensors").Configuration.PSObject.Properties.Name) {
            $names | Should -Contain $setting
        }
        Get-Command Start-QdfTraining -Syntax | Should -Match '-Preset.*-Target.*-Epochs.*-Seed.*-Device.*-Threads'
    }

    It 'completes <Text>' -ForEach @(
        @{ Text = 'Start-QdfTraining -Epo'; Expected = '-Epochs' }
        @{ Text = '$m | Start-QdfTraining -Epochs 2 -Preset P'; Expected = 'Pair', 'Paper', 'Polar' }
        @{ Text = 'Start-QdfTraining -Target Homo, lu'; Expected = 'Lumo' }
        @{ Text = 'Start-QdfTraining -Device cp'; Expected = 'cpu' }
        @{ Text = 'Start-QdfTraining -BasisSet 3'; Expected = '3-21G' }
    ) {
        Get-Completion $Text | Should -Be $Expected
    }

    It 'completes a model with files, and with the shipped names' {
        Set-Content completed.safetensors ''
        Get-Completion 'Start-QdfTraining -InitialModel comp' | Should -BeLike '*completed.safetensors'
        foreach ($shipped in Get-ChildItem "$ModuleFolder/models/*.safetensors" -ErrorAction Ignore) {
            Get-Completion 'Import-QdfModel ' | Should -Contain $shipped.BaseName
        }
    }
}
