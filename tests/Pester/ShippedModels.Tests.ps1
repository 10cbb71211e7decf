BeforeAll { . "$PSScriptRoot/Setup.ps1" }

Describe 'The shipped models' {
    BeforeAll {
        # Read once, since QM9 is large.
        function Get-UnseenOrSkip {
            $null = Get-QdfDataOrSkip qm9
            $script:testPart ??= (Import-QdfDataset qm9 -Unit eV |
                Split-QdfDataset -Seed 0).Where({ $_.Split -eq 'Test' })
            $script:testPart
        }
    }

    # Experiment gives 219.4 kcal/mol for water and 760 for ethanol at 0 K. B3LYP is within about 1% to 3% of that.
    It 'the default is near the measured atomization energy of <Name>' -ForEach @(
        @{ Name = 'water'; Measured = -219.4 }
        @{ Name = 'ethanol'; Measured = -760 }
    ) {
        $prediction = Invoke-QdfPrediction "$PSScriptRoot/Fixtures/Help/$Name.xyz" -Unit kcal/mol
        $prediction.OutOfDomain | Should -BeFalse
        [Math]::Abs($prediction.Value / $Measured - 1) | Should -BeLessThan 0.05
    }

    It 'widens the interval of a SMILES to hold another conformer, and not that of a file' {
        $null = Get-ToolOrSkip obabel
        $built = Import-QdfDataset -Smiles OCCO
        $bare = $built | Select-Object Id, Atoms
        $wide, $narrow = ($built, $bare | Invoke-QdfPrediction -Unit kcal/mol).Uncertainty

        # Glycol's conformers with and without its hydrogen bond are about 2 kcal/mol apart.
        $wide | Should -BeGreaterThan 2
        $narrow | Should -BeLessThan 1
    }

    It '<Name> has the test errors that it records, within the limit of its card' -ForEach @(
        @{ Name = 'qm9'; Limit = 0.32 / 23.0605 }
        @{ Name = 'qm9-orbitals'; Limit = 0.08 }
    ) {
        $unseen = Get-UnseenOrSkip
        $model = Import-QdfModel $Name
        $measured = @($unseen | Invoke-QdfPrediction -Model $model | Measure-QdfPrediction)

        $measured.Target | Should -Be $model.Targets.Name
        for ($t = 0; $t -lt $measured.Count; $t++) {
            $measured[$t].Mae | Should -BeLessThan $Limit
            [Math]::Abs($measured[$t].Mae - $model.Metrics[$t].TestMae) | Should -BeLessThan 1e-5
        }
    }

    It 'qm9-robust errs by under 0.32 kcal/mol on unseen molecules, covers their errors, and flags few' {
        $unseen = Get-UnseenOrSkip
        $predictions = $unseen | Invoke-QdfPrediction -Model qm9-robust -Unit kcal/mol -WarningAction Ignore
        $measured = $predictions | Measure-QdfPrediction

        $measured.Mae | Should -BeLessThan 0.32
        $measured.Coverage | Should -BeGreaterThan 0.85
        $predictions.Where({ $_.OutOfDomain }).Count | Should -BeLessThan (0.01 * $unseen.Count)
    }
}

Describe 'The shipped density' {
    It 'is close to psi4 on water, and is the default for given points' {
        $fixture = Join-Path $RepositoryRoot 'tests/Fixtures/densities/water'
        $psi4 = Get-Content "$fixture.json" -Raw | ConvertFrom-Json
        $field = New-QdfField "$fixture.npz" -Point $psi4.Surface

        $field.DensityError | Should -BeLessThan 1.2
        [Math]::Abs($field.Dipole.Z - $psi4.Dipole[2]) | Should -BeLessThan 0.15
    }

    It 'leaves the middle of a benzene ring nearly empty, and the molecule without a dipole' {
        $ring = {
            param($Element, $Radius)
            0..5 | ForEach-Object {
                "$Element $($Radius * [Math]::Cos($_ * [Math]::PI / 3)) $($Radius * [Math]::Sin($_ * [Math]::PI / 3)) 0"
            }
        }
        Set-Content "$TestDrive/benzene.xyz" (@('12', '') + (& $ring C 1.395) + (& $ring H 2.48))
        $field = New-QdfField "$TestDrive/benzene.xyz" -Model density -Point @(0, 0, 0), @(0, 1.208, 0)

        # The published densities at the critical points of the ring and of a C-C bond.
        [Math]::Abs($field.Density[0] - 0.021) | Should -BeLessThan 0.004
        [Math]::Abs($field.Density[1] - 0.31) | Should -BeLessThan 0.02
        $field.Dipole.X, $field.Dipole.Y, $field.Dipole.Z | ForEach-Object { [Math]::Abs($_) } | Should -BeLessThan 0.01
    }
}

Describe 'The view of a prediction' {
    It 'keeps the leading digits of a large value at 80 columns' {
        $lines = 1..600 | ForEach-Object { "O $($_ * 9) 0 0", "H $($_ * 9) 0.96 0", "H $($_ * 9) -0.24 0.93" }
        Set-Content "$TestDrive/vapour.xyz" (@('1800', 'AtomizationEnergy=0 AtomizationEnergy_unit=eV') + $lines)
        $prediction = Invoke-QdfPrediction "$TestDrive/vapour.xyz" -Unit kcal/mol -WarningAction Ignore
        $text = $prediction | Out-String -Width 80

        $text | Should -Match ([regex]::Escape('{0:F1} ' -f $prediction.Value))
        $text | Should -Match ' -1[.,]3e5'
        $text | Should -Match 'Flags'
    }
}
