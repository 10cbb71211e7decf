# The shipped general, against experiment and published calculations.
BeforeAll {
    . "$PSScriptRoot/JobSetup.ps1"
    $general = @{ Model = 'general'; Threads = 1; WarningAction = 'SilentlyContinue' }
    $methyl = 'C 0 0 0; H -0.36 1.03 0.05; H -0.36 -0.55 0.87; H -0.36 -0.48 -0.92'
    $acetate = New-Molecule acetate "$methyl; C 1.5 0 0; O 2.1 1.05 0; O 2.15 -1.18 0" charge=-1
    $methylammonium = New-Molecule methylammonium (
        "$methyl; N 1.5 0 0; H 1.85 -0.96 0; H 1.85 0.48 0.83; H 1.85 0.48 -0.83") charge=1
    $zwitterion = New-Molecule glycine ('C 0 0 0; H -0.35 0.55 0.88; H -0.35 0.55 -0.88; N -0.55 -1.39 0; ' +
        'H -1.12 -1.58 0.83; H -1.12 -1.58 -0.83; H 0.25 -2.05 0; C 1.55 0 0; O 2.1 -1.13 0; O 2.1 1.12 0')
}

Describe 'The shipped general' {
    It 'keeps the chlorine of mesyl chloride at 2.05 Å' {
        $relaxed = New-Molecule mesyl "$methyl; S 1.8 0 0; O 2.3 -0.55 1.25; O 2.3 -0.55 -1.25; Cl 2.2 2.1 0" |
            Optimize-QdfGeometry @general
        Assert-Near (Measure-Coordinate $relaxed 5, 8) 2.05 0.04
        $relaxed.Flags, $relaxed.BondsChanged | Should -Be 'None', $false
    }

    # GFN2-xTB gives 108° and 1.84 Å, and MMFF 115°.
    It 'keeps the ester of methyl phosphate bent, with its long bond' {
        $atoms = "$methyl; O 1.42 0 0; P 2.1 -1.55 0; O 3.6 -1.25 0; O 1.6 -2.2 1.3; O 1.6 -2.2 -1.3"
        $relaxed = New-Molecule phosphate $atoms charge=-2 | Optimize-QdfGeometry @general
        Assert-Near (Measure-Coordinate $relaxed 1, 5, 6) 112 6
        Assert-Near (Measure-Coordinate $relaxed 5, 6) 1.78 0.08
    }

    It 'relaxes <Name> to its measured <Length> Å' -ForEach @(
        @{ Name = 'H2'; Atoms = 'H 0 0 0; H 0.9 0 0'; Length = 0.741 }
        @{ Name = 'CO'; Atoms = 'C 0 0 0; O 1.3 0 0'; Length = 1.128 }
        @{ Name = 'HBr'; Atoms = 'H 0 0 0; Br 1.6 0 0'; Length = 1.414 }
    ) {
        Assert-Near (Measure-Coordinate (New-Molecule $Name $Atoms | Optimize-QdfGeometry @general) 1, 2) $Length 0.02
    }

    # The carbon's vectors vanish there, which is where normalising them would leave a cusp. These modes move it.
    It 'is smooth at the symmetry of methane, with its harmonic frequencies' {
        $found = New-Molecule methane "$methyl; H 1.09 0 0" | Get-QdfVibration @general
        Assert-Near $found.Frequencies[0, 8] 1345, 3155 60
    }

    It 'turns ethane over its barrier of 2.6 to 3.1 kcal/mol' {
        $ethane = New-Molecule ethane "$methyl; C 1.53 0 0; H 1.89 -1.03 0; H 1.89 0.51 0.89; H 1.89 0.51 -0.89"
        $scan = $ethane | Invoke-QdfScan -Dihedral 2, 1, 5, 6 -From 0 -To 60 -Step 60 @general
        Assert-Near $scan[0].RelativeEnergy 2.85 0.25
    }

    It 'binds two waters by 5 kcal/mol, with no flag' {
        $pair = New-Molecule pair 'O 0 0 0; H 0.96 0 0; H -0.25 0.93 0; O 2.9 0 0; H 3.3 -0.4 0.77; H 3.3 -0.4 -0.77'
        $dimer, $one = $pair, $water | Optimize-QdfGeometry @general -Unit kcal/mol
        Assert-Near ($dimer.Energy - 2 * $one.Energy) -5 0.8
        $dimer.Flags | Should -Be None
    }

    It 'flags <Flag>' -ForEach @(
        @{ Flag = 'OddElectronCount'; More = '' }
        @{ Flag = 'BreakingBond'; More = '; Cl 2.9 0 0' }
    ) {
        (New-Molecule broken "$methyl$More" | Invoke-QdfPrediction @general).Flags | Should -Match $Flag
    }

    It 'is under 10 MB' {
        (Get-Item "$ModuleFolder/models/general.safetensors").Length | Should -BeLessThan 10e6
    }
}

Describe 'Water' {
    It 'hydrates ethanol, butane and two ions as measured' {
        $found = $ethanol, $butane, $acetate, $methylammonium | Measure-QdfSolvation @general
        Assert-Near $found[0, 1].Value -5.0, 2.1 0.8
        Assert-Near $found[2, 3].Value -78, -76 8
        $found.Solvent | Should -Be (@('Water') * 4)

        # Tenths of a kcal/mol, like the measurements' own. In eV it would be under 0.05.
        Assert-Near $found[0].Uncertainty 0.55 0.45

        $found | Export-QdfDataset "$TestDrive/hydration.csv"
        Assert-Near (Import-Csv "$TestDrive/hydration.csv").'SolvationFreeEnergy (kcal/mol)' $found.Value 1e-3
    }

    It 'keeps glycine a zwitterion, below the neutral form that the gas makes of it' {
        $neutral = $zwitterion | Optimize-QdfGeometry @general
        $ion, $other = $zwitterion, $neutral | Optimize-QdfGeometry @general -Solvent water
        $neutral.BondsChanged, $ion.BondsChanged, $other.BondsChanged | Should -Be $true, $false, $false
        $ion.Energy | Should -BeLessThan $other.Energy
    }

    It 'is the same in a prediction and a job, whose standard state is 1 mol/L' {
        $found = $water | Get-QdfVibration @general -Solvent Water
        $prediction = $found | Invoke-QdfPrediction @general -Solvent Water -Unit kcal/mol
        Assert-Near $prediction.Value $found.Energy 0.001
        $oneAtmosphere = $water | Get-QdfVibration @general -Solvent Water -Pressure 1
        Assert-Near ($found.FreeEnergy - $oneAtmosphere.FreeEnergy) 1.894 0.002
    }

    It 'says <Id>' -ForEach @(
        @{ Id = 'UnknownSolvent'; Options = @{ Model = 'general'; Solvent = 'Wine' }; Keys = '' }
        @{ Id = 'ModelHasNoSolvent'; Options = @{ Solvent = 'Water' }; Keys = '' }
        @{
            Id = 'PeriodicCell'; Options = @{ Model = 'general'; Solvent = 'Water' }
            Keys = 'Lattice="5 0 0 0 5 0 0 0 5"'
        }
    ) {
        $molecule = New-Molecule hydrogen 'H 0 0 0; H 0.75 0 0' $Keys
        { $molecule | Optimize-QdfGeometry @Options -ErrorAction Stop } | Should -Throw -ErrorId "$Id*"
    }
}

Describe 'The density of general' {
    It 'gives the relaxed methyl <Halide> its measured dipole of <Debye> D' -ForEach @(
        @{ Halide = 'bromide'; Atom = 'Br 1.9 0 0'; Debye = 1.82 }
        @{ Halide = 'iodide'; Atom = 'I 2.1 0 0'; Debye = 1.64 }
    ) {
        $field = New-Molecule $Halide "$methyl; $Atom" | Optimize-QdfGeometry @general | New-QdfField @general
        Assert-Near $field.DipoleMoment $Debye 0.15
        $field.Dipole.X | Should -BeLessThan 0
    }

    # It was taught bonds between O and I only in neutral molecules.
    It 'is close to psi4 on hypoiodite' {
        $field = New-QdfField "$RepositoryRoot/tests/Fixtures/densities/ions/hypoiodite.npz" @general
        $field.DensityError | Should -BeLessThan 1.2
    }

    It "shares acetate's charge between its oxygens" {
        $charges = ($acetate | Optimize-QdfGeometry @general | New-QdfField @general).Charges
        Assert-Near ($charges | Measure-Object -Sum).Sum -1 0.01
        Assert-Near $charges[5, 6] -0.5, -0.5 0.1
    }

    It 'is what the model density recommends for bromine' {
        { New-Molecule bromide "$methyl; Br 1.9 0 0" | New-QdfField -Model density -ErrorAction Stop } |
            Should -Throw '*use -Model general.'
    }
}

Describe 'A density head' {
    It 'learns an ion of iodine, and is stored beside the solvents' {
        $ion = Import-QdfDataset "$RepositoryRoot/tests/Fixtures/densities/ions/hypoiodite.npz"
        $head = @($ion) * 4 | Start-QdfTraining -InitialModel general -Head Density -HeadRounds 0 -Epochs 40 `
            -LearningRate 0.005 -Threads 1 -WarningAction Ignore
        Export-QdfModel "$TestDrive/whole.safetensors" -Model general -Head $head

        $field = $ion | New-QdfField -Model "$TestDrive/whole.safetensors" -WarningAction Ignore
        $field.DensityError | Should -BeLessThan (0.7 * $head.Metrics[0].ValidationBaselineMae)
        Assert-Near ($field.Charges | Measure-Object -Sum).Sum -1 0.01
        (Import-QdfModel "$TestDrive/whole.safetensors").Solvents | Should -Contain Water
    }
}
