BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $examples = Join-Path $RepositoryRoot 'examples'

    # Eight molecules of each size from the sample, so that an epoch of the published models takes a moment.
    $dataset = "$TestDrive/few.extxyz"
    Import-QdfDataset sample -MaxAtoms 17 | Group-Object AtomCount |
        ForEach-Object { $_.Group | Select-Object -First 8 } | Export-QdfDataset $dataset
    $common = @{ Dataset = $dataset; Threads = 1; RunPath = "$TestDrive/runs [1]" }
    $densities = Join-Path $RepositoryRoot 'tests/Fixtures/densities'
    $model = "$TestDrive/model.safetensors"
    Import-QdfDataset $dataset | Start-QdfTraining -Target AtomizationEnergy -Epochs 3 -Dimension 16 -Threads 1 |
        Export-QdfModel $model
}

Describe 'The experiments of the paper' {
    It 'Measure-Extrapolation.ps1 gives the published sizes, and weights larger molecules by how many there are' {
        Import-QdfDataset sample -MinAtoms 15 -MaxAtoms 16 | Select-Object -First 21 |
            Export-QdfDataset "$TestDrive/large.extxyz"
        $options = @{ Small = $dataset; Large = "$TestDrive/large.extxyz"; Threads = 1; RunPath = $common.RunPath }
        $table = & "$examples/Measure-Extrapolation.ps1" @options -Epochs @{ Gcn = 1; Paper = 1 } `
            -Model @{ Given = $model }

        $table.Model | Should -Be 'Gcn', 'Paper', 'Given'
        $table[0, 1].ParameterCount | Should -Be 483631, 495262
        $all = Invoke-QdfPrediction $options.Large -Model $model -Unit kcal/mol -WarningAction Ignore |
            Measure-QdfPrediction
        [Math]::Abs($table[2].LargeMae - $all.Mae) | Should -BeLessThan 1e-3
        (Import-Csv -LiteralPath "$($common.RunPath)/extrapolation.csv" | Where-Object AtomCount -EQ 16).Series |
            Should -Be $table.Model
        Test-Path -LiteralPath "$($common.RunPath)/extrapolation.png" | Should -BeTrue
    }

    It 'Measure-Extrapolation.ps1 trains a model for each target, and reuses the runs that have finished' {
        $options = @{
            Small = $dataset
            Large = $dataset
            PerSize = 2
            Epochs = @{ Pair = 1 }
            Threads = 1
            RunPath = "$TestDrive/targets"
        }
        $first = & "$examples/Measure-Extrapolation.ps1" @options
        $files = Get-ChildItem -LiteralPath $options.RunPath -Recurse -Filter '*.safetensors'
        $written = $files.LastWriteTimeUtc
        $both = & "$examples/Measure-Extrapolation.ps1" @options -Target AtomizationEnergy, Homo

        $both.Target | Should -Be 'AtomizationEnergy', 'Homo'
        $both.LargeCount | Should -Be 6, 6
        $both[0].SmallMae | Should -Be $first.SmallMae
        $both[1].SmallMae | Should -Not -Be $first.SmallMae
        $files | Should -Not -BeNullOrEmpty
        (Get-Item -LiteralPath $files.FullName).LastWriteTimeUtc | Should -Be $written
    }

    It 'Compare-PublishedRecipe.ps1 turns the sums of a log into means of a step' {
        Import-QdfDataset sample | Select-Object -First 20 | Export-QdfDataset "$TestDrive/twenty.extxyz"
        Set-Content "$TestDrive/log.txt" "Epoch`tLoss_E`tLoss_V`tMAE_val(eV)", "0`t40`t8`t1.5", "1`t4`t2`t1"
        $theirs, $ours = & "$examples/Compare-PublishedRecipe.ps1" -Dataset "$TestDrive/twenty.extxyz" `
            -Log "$TestDrive/log.txt" -Epochs 1 -Threads 1 -RunPath $common.RunPath

        # 16 training molecules make 4 steps.
        $theirs.PSObject.Properties.Value | Should -Be 'The authors', 1, 10, 2, 1.5
        $ours.Run, $ours.Epoch | Should -Be 'Seed 0', 1
    }

    It 'Compare-HkConstraint.ps1 finds the potential learned only with the constraint' {
        $with, $without = & "$examples/Compare-HkConstraint.ps1" @common -Epochs 8 -Densities "$densities/water.npz"
        $without.HkWeight | Should -Be 0
        $with.PotentialRmse | Should -BeLessThan $without.PotentialRmse
        $with.DensityError, $without.DensityError | Should -BeGreaterThan 30
    }
}

Describe 'The scripts behind the default model' {
    It 'Build-ShippedModel.ps1 writes a model of both orbitals' {
        $null = & "$examples/Build-ShippedModel.ps1" qm9-orbitals @common -Epochs 1 -Destination "$TestDrive/shipped"
        (Import-QdfModel "$TestDrive/shipped/qm9-orbitals.safetensors").Targets.Name | Should -Be 'Homo', 'Lumo'
    }

    It 'Build-ShippedModel.ps1 ends qm9-robust with a stage that has each training minimum three times' {
        $minima = Import-QdfDataset sample | Select-Object -First 20 | Split-QdfDataset
        $minima | Export-QdfDataset "$TestDrive/minima.extxyz"
        (Get-Content "$TestDrive/minima.extxyz") -replace '\bid=(\S+)', 'id=$1/b3lyp' |
            Set-Content "$TestDrive/copies.extxyz"
        $robust = & "$examples/Build-ShippedModel.ps1" qm9-robust -Dataset "$TestDrive/copies.extxyz" -Epochs 5 `
            -Threads 1 -RunPath "$TestDrive/robust"
        $robust.History.Count, $robust.Metrics[0].TrainCount | Should -Be 2, 48
    }

    It 'Build-ShippedModel.ps1 ends organic with a stage that has each training end twice' {
        $molecules = Import-QdfDataset sample | Select-Object -First 30 | Split-QdfDataset
        $molecules | Export-QdfDataset "$TestDrive/labels.extxyz"
        (Get-Content "$TestDrive/labels.extxyz") -replace '\bAtomizationEnergy', 'Energy' |
            Set-Content "$TestDrive/labels.extxyz"
        $labelled = Import-QdfDataset "$TestDrive/labels.extxyz"
        $labelled | Where-Object Split -EQ Train | Select-Object -First 3 | Export-QdfDataset "$TestDrive/ends.extxyz"
        $options = @{
            Dataset = "$TestDrive/labels.extxyz"
            Ends = "$TestDrive/ends.extxyz"
            Epochs = 2
            Threads = 1
            RunPath = "$TestDrive/organic"
        }
        $organic = & "$examples/Build-ShippedModel.ps1" organic @options -WarningAction Ignore
        $organic.History.Count, $organic.Metrics[0].TrainCount | Should -Be 1, 30
    }

    It 'Measure-DefaultModel.ps1 keeps the molecules that chose the settings out of its report' {
        $large = @(Import-QdfDataset sample -MinAtoms 15)
        $row = & "$examples/Measure-DefaultModel.ps1" -Small $dataset -Large sample -Settings @{ Epochs = 1 } `
            -Threads 1 -RunPath "$TestDrive/default"
        $row.LargeCount | Should -Be @($large.Id -notmatch '[02468]0$').Count
        $row.LargeCount | Should -BeLessThan $large.Count
        $row.TestMae, $row.TuningMae, $row.LargeMae | Should -BeGreaterThan 0
    }
}

Describe 'The examples for a trained model' {
    It 'Show-Density.ps1 draws a cube file beside the prediction' {
        $file = & "$examples/Show-Density.ps1" "$densities/water.cube.gz" -Path "$TestDrive/density.svg" -Threads 1
        $picture = Get-Content -LiteralPath $file.FullName -Raw
        $picture.Contains(', predicted'), $picture.Contains(', DFT') | Should -Be $true, $true
    }

    It 'Compare-DftDensity.ps1 gives the errors of a true density, and only the first for a qualitative one' {
        $trained, $rough = 'density', $model | ForEach-Object {
            & "$examples/Compare-DftDensity.ps1" $densities -Model $_ -Threads 1 | Select-Object -Last 1
        }

        # The measured dipole of water is 1.85 D, and this basis set gives a little more.
        [Math]::Abs($trained.DftDipole - 2) | Should -BeLessThan 0.15
        $trained.DipoleError | Should -BeLessThan 0.3
        $trained.PotentialMae | Should -BeLessThan (0.2 * $trained.DftPotential)
        $rough.DensityError | Should -BeGreaterThan (20 * $trained.DensityError)
        $rough.Count, $rough.Atoms, $rough.DipoleError | Should -Be 1, 3, $null
    }

    It 'Measure-RoughGeometry.ps1 gives a row for each file and model' {
        $folder = New-Item "$TestDrive/geometries" -ItemType Directory
        Copy-Item $dataset "$folder/xtb.extxyz"
        $rows = & "$examples/Measure-RoughGeometry.ps1" $folder -Model $model, qm9 -Threads 1
        $rows.Geometry + $rows.Model | Should -Be 'xtb', 'xtb', 'model', 'qm9'
        $direct = Invoke-QdfPrediction $dataset -Model $model -Unit kcal/mol -Threads 1 | Measure-QdfPrediction
        $rows[0].Mae | Should -Be $direct.Mae
    }

    It 'Measure-ForceModel.ps1 tests on the second file, in meV' {
        $waters = Import-QdfDataset "$PSScriptRoot/Fixtures/Help/md.extxyz"
        $waters[0..59] | Export-QdfDataset "$TestDrive/train.extxyz"
        $waters[60..99] | Export-QdfDataset "$TestDrive/test.extxyz"
        $row = & "$examples/Measure-ForceModel.ps1" "$TestDrive/train.extxyz" `
            -TestPath "$TestDrive/test.extxyz" -Settings @{ Epochs = 3 } -RunPath "$TestDrive/forces"
        $row.TrainCount, $row.TestCount | Should -Be 57, 40
        $row.ForceMae | Should -BeGreaterThan 5
        $row.ForceMae | Should -BeLessThan 2000
    }

    It 'ModelQuality.Tests.ps1 passes a model within its limits and fails one beyond them' {
        $mae = (Import-QdfDataset $dataset | Invoke-QdfPrediction -Model $model -Threads 1 |
            Measure-QdfPrediction -Unit kcal/mol).Mae
        $failed = foreach ($limit in ($mae * 1.01), ($mae * 0.99)) {
            $data = @{ Model = $model; Dataset = $dataset; MaxMae = $limit; MaxError = 1e6; Threads = 1 }
            $container = New-PesterContainer -Path "$examples/ModelQuality.Tests.ps1" -Data $data
            $result = Invoke-Pester -Container $container -Output None -PassThru
            "$($result.PassedCount) $($result.FailedCount)"
        }
        $failed | Should -Be '3 0', '2 1'
    }
}

Describe 'The tilted xTB surface' {
    It 'has its minimum and depth where it is told, and forces that are its slope' {
        $null = (Get-ToolOrSkip xtb), (Get-PythonOrSkip openbabel)
        $python = Get-PythonOrSkip rdkit
        $found = & $python -B "$PSScriptRoot/try_tilt.py" "$RepositoryRoot/tools/labels/common" | ConvertFrom-Json
        $found.UntiltedForce | Should -BeGreaterThan 0.5
        $found.DepthError, $found.Force, $found.SlopeError | Should -BeLessThan 0.005
    }

    # Gauche butane lies about 0.7 kcal/mol above anti.
    It 'labels only the ends that moved and kept their bonds, and each once' {
        $null = (Get-ToolOrSkip xtb), (Get-PythonOrSkip openbabel)
        & (Get-PythonOrSkip rdkit) -B "$PSScriptRoot/try_ends.py" "$RepositoryRoot/tools/labels" $TestDrive
        $labelled = @(Import-QdfDataset "$TestDrive/labels.extxyz")
        $labelled.Count | Should -Be 1
        $labelled[0].Id | Should -BeLike '*/gauche/xtb-end'
        [Math]::Abs(23.0605 * $labelled[0].Properties.Energy + 1000 - 0.7) | Should -BeLessThan 0.4
    }
}
