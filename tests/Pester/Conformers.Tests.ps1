BeforeAll {
    . "$PSScriptRoot/JobSetup.ps1"
    $examples = Join-Path $RepositoryRoot 'examples'
}

Describe 'Find-QdfConformer' {
    BeforeAll {
        $pentane = Import-QdfDataset "$PSScriptRoot/Fixtures/Inputs/isomers/pentane.xyz"
        $found = $butane, $water, $pentane | Find-QdfConformer @on
        function Find-BySmiles([string] $Smiles, [double] $Window = 6) {
            $null = Get-ToolOrSkip obabel
            Find-QdfConformer $Smiles @on -Window $Window
        }
    }

    It 'finds each conformer of structures without bonds once, the lowest first' {
        $found.ForEach({ "$($_.Id) $($_.Rank)" }) |
            Should -Be ('butane 1', 'butane 2', 'water 1' + (1..4).ForEach({ "pentane $_" }))
        Assert-Near $found[0, 1].ForEach({ [Math]::Abs((Measure-Coordinate $_ 1, 2, 3, 4)) }) (180, 65) 8
        $found.Converged | Should -Not -Contain $false
    }

    # Anti and gauche butane; then pentane as tt, tg, g+g+ and g+g-, each counted with its twins.
    It 'counts mirror images and symmetry in the populations' {
        $ways = $found.ForEach({ $_.Population * [Math]::Exp($_.RelativeEnergy / 0.592485) })
        Assert-Near ($ways[1] / $ways[0]) 2 1e-3
        Assert-Near $ways[3..6].ForEach({ $_ / $ways[3] }) (1, 4, 2, 4) 1e-3
        Assert-Near ($found[3..6].Population | Measure-Object -Sum).Sum 1 1e-9
    }

    It 'gives only what lies in the window, which has the unit of the results' {
        $butane | Find-QdfConformer @on -Window 1 -Unit kJ/mol | Should -HaveCount 1
    }

    It 'finds gauche butadiene, and keeps a double bond as it is' {
        (Find-BySmiles 'C=CC=C').ForEach({ [Math]::Abs((Measure-Coordinate $_ 1, 2, 3, 4)) -lt 90 }) |
            Should -Be $false, $true
        (Find-BySmiles 'C/C=C\CO').ForEach({ [Math]::Abs((Measure-Coordinate $_ 1, 2, 3, 4)) }) | Should -BeLessThan 20
    }

    It 'flips a ring and keeps its stereocentres, so cis never becomes the lower trans' {
        $chairs = Find-BySmiles 'C[C@H]1CC[C@@H](F)CC1' 3
        $sides = $chairs.ForEach({
                [Math]::Sign((Measure-Coordinate $_ 2, 1, 3, 8) * (Measure-Coordinate $_ 5, 6, 4, 7))
            })
        $sides | Select-Object -Unique | Should -HaveCount 1
        $chairs.ForEach({ [Math]::Abs((Measure-Coordinate $_ 1, 2, 3, 4)) -lt 100 }) | Sort-Object |
            Should -Be $false, $true
    }

    It 'flips fused rings together' {
        $chairs = Find-BySmiles 'O1CC[C@@H]2CCCC[C@@H]2C1' 2
        $chairs.ForEach({ [Math]::Round((Measure-Coordinate $_ 3, 4, 9, 10) / 55) }) | Sort-Object | Should -Be -1, 1
    }

    It 'inverts an amine' {
        (Find-BySmiles 'N1CCOCC1' 3).Count | Should -Be 2
    }

    It 'refuses a cell, and goes on' {
        $box = New-Molecule box 'O 0 0 0; H 0.96 0 0; H -0.24 0.93 0' 'Lattice="8 0 0 0 8 0 0 0 8"'
        ($box, $water | Find-QdfConformer @on -ErrorVariable errors 2>$null).Id | Should -Be 'water'
        $errors.FullyQualifiedErrorId | Should -BeLike 'PeriodicCell,*'
    }

    It 'is drawn and tabled' {
        Get-PlotText $found[0, 1] | Should -Contain 'Populations of butane'
        $found[1] | Out-String -Width 80 | Should -Match 'butane +2 +0\.\d\d kcal/mol +0\.\d{3}'
    }
}

Describe 'Measure-QdfReaction' {
    It 'adds up its species, with their conformers in the free energy' {
        $null = Get-ToolOrSkip obabel
        $isomers, $ether = 'CCCC>>CC(C)C branching', 'CO.CO>>COC.O' | Measure-QdfReaction @on
        $isomers.Id, $ether.Species.Coefficient | Should -Be 'branching', (-2, 1, 1)
        $conformers = $butane | Find-QdfConformer @on
        $anti = $conformers[0] | Get-QdfVibration @on
        $mixed = $anti.FreeEnergy + 0.592485 * [Math]::Log($conformers[0].Population)
        Assert-Near $isomers.FreeEnergy ($isomers.Species[1].FreeEnergy - $mixed) 0.03

        # Measured: -2.0 kcal/mol, and -5.7 cal/mol/K.
        Assert-Near $isomers.Enthalpy -2 1.5
        Assert-Near $ether.Entropy -5.7 2
        $a, $b, $c = $ether.Species.Uncertainty
        Assert-Near $ether.Uncertainty ([Math]::Sqrt(4 * $a * $a + $b * $b + $c * $c)) 1e-9
        $isomers | Out-String -Width 80 | Should -Match 'branching( +-?\d\.\d){3} '
    }

    # The proton affinity of methylamine is 214.9 kcal/mol.
    It 'takes a bare proton, and loses only the reaction that fails' {
        $null = Get-ToolOrSkip obabel
        $found = Measure-QdfReaction '[Li]C>>C[Li]', 'CN.[H+]>>C[NH3+]' @on -ErrorVariable errors 2>$null
        Assert-Near $found.Enthalpy -214.9 6
        $errors.FullyQualifiedErrorId | Should -BeLike 'ElementNotInModel,*'
    }

    It 'says what is wrong with <Text>' -ForEach @(
        @{ Text = 'C=C>>CC'; Id = 'UnbalancedReaction'; Cause = '*the reactants lack H2.' }
        @{ Text = 'CCO.N>>CC[O-]'; Id = 'UnbalancedReaction'; Cause = '*products lack H4N, and*charge is 1 below*' }
        @{ Text = 'CC >> CC'; Id = 'InvalidReaction'; Cause = '*without spaces*' }
        @{ Text = 'CC>>C(C'; Id = 'InvalidSmiles'; Cause = "*species 'C(C'*never closed*" }
    ) {
        { Measure-QdfReaction $Text @on -ErrorAction Stop } | Should -Throw $Cause -ErrorId "$Id,*"
    }
}

Describe 'Measure-OrganicModel.ps1' {
    BeforeAll {
        $waters = Import-QdfDataset "$PSScriptRoot/Fixtures/Help/md.extxyz"
        $model = $waters | Start-QdfTraining -Epochs 10 -Dimension 16 -Channels 8 -Rounds 1 -Threads 1
        $relaxed = $waters[0] | Optimize-QdfGeometry -Model $model -MaxForce 1e-3 -Unit kcal/mol
        function Format-Frame([string] $Comment, [object] $Molecule) {
            3, $Comment
            $Molecule.Atoms.ForEach('ToString')
        }

        # Each label misses the model's energy by a known amount. The first molecule's misses have the mean 2 and the
        # MAE 2 about it.
        $misses = [ordered] @{ 'a/1' = 0; 'a/2' = 1; 'a/3' = 5; 'b/1' = -4; 'b/2' = -5; 'small-c' = 70 }
        $misses.Keys | ForEach-Object {
            $energy = $relaxed.Energy - $misses[$_]
            $labels = "Energy=$($energy / 23.060547830619) Energy_unit=eV dlpno=$energy gfn2=0"
            Format-Frame "id=$_/dft split=Test $labels" $relaxed
            Format-Frame "id=$_/xtb-thermal split=Test Energy=0 Energy_unit=eV dlpno=$energy" $relaxed
        } | Set-Content "$TestDrive/labels.extxyz"
        1..3 | ForEach-Object { Format-Frame "id=a/$_/dft" $waters[1] } | Set-Content "$TestDrive/starts.extxyz"
        $waters[0, 1] | Set-QdfLabel XtbForceMae 0.1 | Export-QdfDataset "$TestDrive/thermal.extxyz"
        $common = @{ Labels = "$TestDrive/labels.extxyz"; Starts = "$TestDrive/starts.extxyz" }
        $common += @{ Model = $model; Threads = 1 }
    }

    It 'gives the scores of errors that are known' {
        $found = @{}
        & "$examples/Measure-OrganicModel.ps1" @common -Thermal "$TestDrive/thermal.extxyz" -Conformers $common.Labels |
            ForEach-Object { $found["$($_.Set): $($_.Measure)"] = $_.Mean }
        $start = 1, 2 | ForEach-Object {
            $given = $waters[1].Atoms[0].Position.DistanceTo($waters[1].Atoms[$_].Position)
            [Math]::Abs($given - $relaxed.Atoms[0].Position.DistanceTo($relaxed.Atoms[$_].Position))
        }
        $expected = @{
            'DFT minima: Conformer score' = 2
            'DFT minima: Energy error' = 3
            'With O: Energy error' = 3
            'From MMFF: Converged with bonds intact' = 1
            'From MMFF: Bond error at the start' = ($start[0] + $start[1]) / 2
            'From MMFF: Bond error' = 0
            'From MMFF: Conformer score' = 2
            'Thermal: Force error' = ($waters[0, 1] | Invoke-QdfPrediction -Model $model -Forces |
                Measure-QdfPrediction -Unit kcal/mol).ForceMae
            'Thermal: Force error of GFN2-xTB' = 2.306
            'DLPNO-CCSD(T): Conformer score' = (2 + 0.5) / 2
            'DLPNO-CCSD(T): Conformer score of gfn2' = 2
        }
        foreach ($key in $expected.Keys) {
            $found[$key] | Should -Not -BeNull -Because $key
            [Math]::Abs($found[$key] - $expected[$key]) | Should -BeLessThan 0.002 -Because $key
        }
        $found.Keys | Should -Not -Contain 'Cations: Energy error'
    }

    It 'refuses starts of another split' {
        Format-Frame 'id=z/1/dft' $waters[1] | Set-Content $common.Starts
        { & "$examples/Measure-OrganicModel.ps1" @common } | Should -Throw "*'z/1/dft'*no Test minimum*"
    }
}
