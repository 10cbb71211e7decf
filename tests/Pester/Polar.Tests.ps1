BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    Set-Location $TestDrive

    # Labelled by three springs, with their minimum of -10 eV at 0.96 and 1.52 Å.
    $trajectory = "$PSScriptRoot/Fixtures/Help/md.extxyz"
    $waters = Import-QdfDataset $trajectory
    $model = Import-QdfDataset $trajectory -Unit kcal/mol |
        Start-QdfTraining -Epochs 30 -Dimension 24 -Channels 8 -Rounds 2 -Threads 1
    function Get-Component([object[]] $Vectors) { $Vectors | ForEach-Object { $_.X, $_.Y, $_.Z } }
    function Get-LargestGap([double[]] $First, [double[]] $Second) {
        $Second.Count | Should -Be $First.Count
        (0..($First.Count - 1) | ForEach-Object { [Math]::Abs($First[$_] - $Second[$_]) } |
            Measure-Object -Maximum).Maximum
    }
}

AfterAll { Set-Location $PSScriptRoot }

Describe 'Invoke-QdfPrediction -Forces' {
    It 'gives forces in the unit of the energy, and none unless asked' {
        $prediction = $waters[0] | Invoke-QdfPrediction -Model $model -Forces -Unit meV
        Get-LargestGap (Get-Component $prediction.Forces) (Get-Component $waters[0].Forces).ForEach({ 1000 * $_ }) |
            Should -BeLessThan 150
        $prediction.Stress | Should -BeNullOrEmpty
        $prediction.Uncertainty | Should -BeGreaterThan 0
        ($waters[0] | Invoke-QdfPrediction -Model $model).Forces | Should -BeNullOrEmpty
    }

    It 'is measured by component, also from a CSV' {
        $predictions = $waters | Invoke-QdfPrediction -Model $model -Forces -Unit eV
        $found, $known = (Get-Component $predictions.Forces), (Get-Component $waters.Forces)
        $gaps = 0..899 | ForEach-Object { [Math]::Abs($found[$_] - $known[$_]) }
        foreach ($rows in $predictions, ($predictions | ConvertTo-Csv | ConvertFrom-Csv)) {
            $row = $rows | Measure-QdfPrediction -Unit meV
            $row.ForceMae.ToString('G6') | Should -Be (1000 * ($gaps | Measure-Object -Average).Average).ToString('G6')
            $rmse = [Math]::Sqrt(($gaps.ForEach({ $_ * $_ }) | Measure-Object -Average).Average)
            $row.ForceRmse.ToString('G6') | Should -Be (1000 * $rmse).ToString('G6')
        }
        $row | Out-String -Width 80 | Should -Match 'ForceMae ForceRmse Unit'
    }
}

Describe 'A model without forces' {
    It 'is refused by <_>' -ForEach 'Invoke-QdfPrediction', 'Optimize-QdfGeometry', 'Connect-QdfSimulation' {
        $command = $_
        $options = @{
            'Invoke-QdfPrediction' = @{ Forces = $true }
            'Connect-QdfSimulation' = @{ UnixSocket = "$TestDrive/none" }
        }[$command] ?? @{}
        { & $command $waters[0] -Model qm9 @options } |
            Should -Throw -ErrorId 'ModelHasNoForces,*' -ExpectedMessage '*Polar*'
    }
}

Describe 'Optimize-QdfGeometry' {
    It 'gives molecules at the minimum, in order, with their labels' {
        $relaxed = $waters[0..9] | Optimize-QdfGeometry -Model $model -Unit eV -WarningVariable warnings
        $warnings | Should -BeNullOrEmpty
        $relaxed.Id | Should -Be $waters[0..9].Id
        $relaxed.Converged | Should -Be (@($true) * 10)
        $relaxed[3].Properties.energy | Should -Be $waters[3].Properties.energy
        $relaxed[3].Forces | Should -BeNullOrEmpty
        Get-LargestGap $relaxed.Energy (@(-10) * 10) | Should -BeLessThan 0.01
        Get-LargestGap $relaxed.ForEach({ $_.Atoms[0].Position.DistanceTo($_.Atoms[1].Position) }) (@(0.96) * 10) |
            Should -BeLessThan 0.005
    }

    It 'keeps the outcome in a saved file' {
        $relaxed = $waters[0] | Optimize-QdfGeometry -Model $model
        $relaxed | Export-QdfDataset relaxed.extxyz
        $saved = Import-QdfDataset relaxed.extxyz
        $saved.Properties.RelaxedEnergy, $saved.Units.RelaxedEnergy, $saved.Properties.Converged |
            Should -Be $relaxed.Energy, 'kcal/mol', 1
    }

    It 'names what did not converge, and goes on past what it cannot take' {
        $items = @($waters[0..4]) + "$PSScriptRoot/Fixtures/Help/ethanol.xyz" + $waters[5]
        $relaxed = $items |
            Optimize-QdfGeometry -Model $model -MaxSteps 1 -MaxForce 1e-5 -WarningVariable warnings `
            -ErrorVariable errors 2>$null 3>$null
        $relaxed.Converged | Should -Be (@($false) * 6)
        $errors.FullyQualifiedErrorId | Should -BeLike 'ElementNotInModel,*'
        $warnings[0] | Should -BeLike "'water0' (*line 1) did not converge in 1 steps*"
        $warnings[-1] | Should -BeLike '6 of 6 molecules did not converge*'
    }

    It 'says when bonds change or the end is outside the domain' {
        Set-Content stretched.xyz "3`n`nO 0 0 0`nH 1.3 0 0`nH -0.24 0.93 0"
        Set-Content apart.xyz "3`n`nO 0 0 0`nH 9 0 0`nH -0.24 0.93 0"
        $joined, $apart = Optimize-QdfGeometry stretched.xyz, apart.xyz -Model $model -WarningVariable warnings 3>$null
        $joined.BondsChanged, $joined.OutOfDomain, $apart.OutOfDomain | Should -Be $true, $false, $true
        $warnings[0] | Should -BeLike '*changed its bonds*formed O1-H2.'
        "$warnings" | Should -BeLike "*'apart'*outside the model's training domain*"
    }
}

Describe 'Connect-QdfSimulation' {
    It 'gives ASE the energy, forces and stress of a prediction, in a triclinic cell' {
        $python = Get-PythonOrSkip ase
        Set-Content ice.xyz "3`nLattice=`"3.4 0 0 0.8 3.1 0 -0.5 0.4 2.9`"`nO 0 0 0`nH 1 0.1 0.2`nH -0.24 0.93 0"
        $start = [System.Diagnostics.ProcessStartInfo]::new(
            $python, [string[]] ("$PSScriptRoot/ask_ase.py", "$TestDrive/ice.xyz")
        )
        $start.RedirectStandardOutput = $true
        $server = [System.Diagnostics.Process]::Start($start)
        $summary = Connect-QdfSimulation ice.xyz -Model $model -Port $server.StandardOutput.ReadLine() 3>$null
        $received = $server.StandardOutput.ReadToEnd() | ConvertFrom-Json

        $expected = Invoke-QdfPrediction ice.xyz -Model $model -Forces -Unit eV 3>$null
        $summary.Steps | Should -Be 1
        Get-LargestGap $received.Energy $expected.Value | Should -BeLessThan 1e-4
        Get-LargestGap $received.Forces (Get-Component $expected.Forces) | Should -BeLessThan 1e-4
        Get-LargestGap $received.Stress $expected.Stress | Should -BeLessThan 1e-5
    }

    It 'conserves energy in the example of dynamics' -Skip:$IsWindows {
        $python = Get-PythonOrSkip ase
        $name, $water = "qdf-test-$PID", "$PSScriptRoot/Fixtures/Help/water.xyz"
        $arguments = "$RepositoryRoot/examples/ase/dynamics.py", $water, '--socket', $name, '--constant-energy',
            '--picoseconds', 0.2
        $job = Start-ThreadJob { & $using:python @using:arguments }
        (Connect-QdfSimulation $water -Model $model -UnixSocket $name).Steps | Should -Be 401
        $result = $job | Receive-Job -Wait -AutoRemoveJob | ConvertFrom-Json
        [Math]::Abs($result.DriftMevPerAtom) | Should -BeLessThan 1
        $result.LongestStretch | Should -BeLessThan 1.3
    }

    It 'takes one molecule' {
        { $waters[0..1] | Connect-QdfSimulation -Model $model -UnixSocket "$TestDrive/none" } |
            Should -Throw -ErrorId 'SeveralMolecules,*'
    }
}

Describe 'A sweep on data with forces' {
    It 'trains <Preset> at version <Version>' -ForEach @(
        @{ Version = 1; Preset = 'Pair' }, @{ Version = 2; Preset = 'Polar' }
    ) {
        Copy-Item $trajectory data.extxyz -Force
        Set-Content "sweep$Version.yaml" "Version: $Version`nData: data.extxyz`nSettings: { Epochs: 2, Dimension: 16 }"
        $trained = Start-QdfSweep "sweep$Version.yaml" 3>$null | Import-QdfModel
        $trained.Preset | Should -Be $Preset
        $trained.Metrics[0].TestForceMae -gt 0 | Should -Be ($Version -eq 2)
    }
}

Describe 'The learning curve of a model with forces' {
    It 'has a panel for them' {
        $model | Export-QdfPlot curve.svg
        Get-Content curve.svg -Raw | Should -Match 'Forces of energy'
    }
}
