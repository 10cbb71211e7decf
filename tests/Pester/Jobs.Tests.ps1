BeforeAll {
    . "$PSScriptRoot/JobSetup.ps1"
    $flatAmmonia = New-Molecule ammonia 'N 0 0 0; H 1 0 0; H -0.5 0.8660254 0; H -0.5 -0.8660254 0'
    $box = New-Molecule box 'O 0.2 0 0; H 7.25 0 0; H 0.44 0.93 0' 'Lattice="8 0 0 0 8 0 0 0 8"'
}

Describe 'ASE, on the same forces' {
    BeforeAll {
        $gas = $ethanol | Get-QdfVibration @on -Temperature 400 -Pressure 2 -Unit eV
        $strained = Add-Constraint (Add-Constraint (Add-Constraint $ethanol 1, 2 1.62) 1, 2, 3 121) 1, 2, 3, 9 25
        $strained = Add-Constraint $strained 3, 9 1.03 | Optimize-QdfGeometry @on -MaxSteps 0 | Select-Object Id, Atoms
        $gas, $strained | ForEach-Object { $n = 0 } {
            Set-Content "$TestDrive/ase$((++$n)).xyz" (9, '' + $_.Atoms.ForEach('ToString'))
        }
        function Get-Ase {
            if ($script:answers) { return $script:answers }
            [string[]] $arguments = "$PSScriptRoot/run_ase_jobs.py", "$TestDrive/ase1.xyz", "$TestDrive/ase2.xyz"
            $start = [System.Diagnostics.ProcessStartInfo]::new((Get-PythonOrSkip ase), $arguments)
            $start.RedirectStandardOutput = $true
            $server = [System.Diagnostics.Process]::Start($start)
            $null = Connect-QdfSimulation $ethanol @on -Port $server.StandardOutput.ReadLine()
            ($script:answers = $server.StandardOutput.ReadToEnd() | ConvertFrom-Json)
        }
    }

    It 'finds the same frequencies, entropy and free energy' {
        $ase = (Get-Ase).Gas
        Assert-Near $gas.Frequencies $ase.Frequencies 2
        Assert-Near $gas.Entropy $ase.Entropy 0.03
        Assert-Near ($gas.Enthalpy, $gas.FreeEnergy) ($ase.Enthalpy, $ase.FreeEnergy) 5e-4
    }

    It 'finds the same minimum with <Case>' -ForEach @(
        @{ Case = 'Internals'; Held = @{ Angle = 1, 2, 3; Dihedral = 1, 2, 3, 9 } }
        @{ Case = 'Frozen'; Held = @{ Freeze = 1, 2; Distance = 3, 9 } }
    ) {
        $ase = (Get-Ase).$Case
        $found = $strained | Optimize-QdfGeometry @on @Held -MaxForce 0.002
        $found.Converged | Should -BeTrue
        $found.Energy - $gas.Energy | Should -BeGreaterThan 0.05
        Assert-Near $found.Energy $ase.Energy 2e-4
        Assert-Near (Measure-Coordinate $found 1, 9) $ase.Span 0.01
    }
}

Describe 'Optimize-QdfGeometry' {
    It 'holds what it is told to, and leaves the result free' {
        $found = $ethanol | Optimize-QdfGeometry @on -Freeze 4 -Distance (1, 2), (3, 9) -Angle 1, 2, 3
        $found.Atoms[3] | Should -Be $ethanol.Atoms[3]
        foreach ($atoms in (1, 2), (3, 9), (1, 2, 3)) {
            Assert-Near (Measure-Coordinate $found $atoms) (Measure-Coordinate $ethanol $atoms) 1e-4
        }
        $found.Constraints.Count, $found.Model, ($found.Uncertainty -gt 0) | Should -Be 0, 'organic', $true
    }

    It "brings a molecule's own constraints to their values, also across a cell's face" {
        $found = Add-Constraint $butane 1, 2, 3, 4 -20 | Optimize-QdfGeometry @on
        Assert-Near (Measure-Coordinate $found 1, 2, 3, 4) -20 1e-3
        $found.BondsChanged, $found.Constraints.Count | Should -Be $false, 1
        $found = Add-Constraint $box 1, 2 1.05 | Optimize-QdfGeometry @on
        Assert-Near (Measure-Coordinate $found 1, 2) (8 - 1.05) 0.01
    }

    It 'loses only the molecule that a constraint does not fit' {
        $impossible = Add-Constraint (Add-Constraint (Add-Constraint $ethanol 1, 2) 2, 3) 1, 3 4
        $found = $water, $impossible, $ethanol | Optimize-QdfGeometry @on -Freeze 9 -ErrorVariable errors 2>$null
        $found.Id | Should -Be 'ethanol'
        $errors.ForEach({ $_.FullyQualifiedErrorId -replace ',.*' }) | Should -Be InvalidConstraint, InvalidConstraint
        "$errors" | Should -BeLike '*has no atom 9*cannot meet*distance 1-3*'
        { $water | Optimize-QdfGeometry @on -Angle 1, 2 } | Should -Throw '*-Angle takes 3 different atoms*'
    }

    It 'stops at the last sane structure before a hole' {
        $atoms = 'C -0.92 0 0.13; C 0.46 -0.38 -0.71; C 0.29 -0.52 0.71; C 0.17 0.91 -0.13; ' +
        'H -1.71 -0.42 -0.46; H 0.11 -0.91 -1.57; H 0.88 -0.28 1.57; H 0.72 1.61 0.46'
        $found = New-Molecule tetrahedrane $atoms | Optimize-QdfGeometry @on -WarningVariable warnings
        $found.Converged, $found.Flags.HasFlag([Qdf.Learning.Prediction.DomainFaults]::Collapsed) |
            Should -Be $false, $true
        Assert-Near $found.Energy -4206 10
        Assert-Near (Measure-Coordinate $found 1, 3) 1.5 0.15
        "$warnings" | Should -BeLike '*fell without bound*'
    }

    It "flags cubane's wide interval, and qm9 flags the relaxed geometry" {
        $corners = (0..7).ForEach({ , (($_ -band 1), (($_ -shr 1) -band 1), ($_ -shr 2)).ForEach({ 2 * $_ - 1 }) })
        $atoms = $corners.ForEach({ "C $($_.ForEach({ 0.78 * $_ }))"; "H $($_.ForEach({ 1.41 * $_ }))" }) -join '; '
        $cubane, $relaxed = (New-Molecule cubane $atoms), $ethanol | Optimize-QdfGeometry @on
        $cubane.Flags, ($cubane | Invoke-QdfPrediction @on).Flags, $relaxed.Flags |
            Should -Be WideInterval, WideInterval, None
        $relaxed | Export-QdfDataset "$TestDrive/relaxed.extxyz"
        ($ethanol, $relaxed, "$TestDrive/relaxed.extxyz" | Invoke-QdfPrediction -Model qm9 3>$null).Flags |
            Should -Be None, RoughGeometry, RoughGeometry
    }

    It 'names a shipped model that has a missing element' {
        { New-Molecule HBr 'H 0 0 0; Br 1.41 0 0' | Invoke-QdfPrediction -ErrorAction Stop } |
            Should -Throw "*contains Br*The shipped '*' has all its elements: use -Model *"
    }
}

Describe 'Invoke-QdfScan' {
    BeforeAll { $points = $butane | Invoke-QdfScan @on -Dihedral 1, 2, 3, 4 -Step 60 }

    It 'goes round butane, with its mirror symmetry and its known order of energies' {
        $points.Coordinate | Should -Be -180, -120, -60, 0, 60, 120
        Assert-Near $points[1..5].ForEach({ Measure-Coordinate $_ 1, 2, 3, 4 }) $points[1..5].Coordinate 1e-3
        Assert-Near $points[1, 2].RelativeEnergy $points[5, 4].RelativeEnergy 0.02
        ($points[0..3] | Sort-Object RelativeEnergy).Coordinate | Should -Be -180, -60, -120, 0
        $points[0].RelativeEnergy, $points[0].Unit, $points[5].Id | Should -Be 0, 'kcal/mol', 'butane'
    }

    It 'gives a ring the same curve from either end' {
        $null = Get-ToolOrSkip obabel
        $ring = Import-QdfDataset -Smiles C1CCOC1
        $up, $down = (-40, 40), (40, -40) | ForEach-Object {
            , ($ring | Invoke-QdfScan @on -Dihedral 1, 2, 3, 4 -From $_[0] -To $_[1] -Step 40 | Sort-Object Coordinate)
        }
        Assert-Near $up.Energy $down.Energy 0.06
        Assert-Near $up.ForEach({ Measure-Coordinate $_ 1, 2, 3, 4 }) (-40, 0, 40) 1e-3
    }

    It 'adds the saddles that a flipping nitrogen hides' {
        $atoms = 'O 1.19 0.24 0; C 0.16 -0.39 0; N -1.08 0.16 0; H -1.2 1.16 0; H -1.9 -0.42 0; H 0.14 -1.5 0'
        $formamide = New-Molecule formamide $atoms
        $all = $formamide | Invoke-QdfScan @on -Dihedral 1, 2, 3, 4 -From 0 -To 180 -Step 30
        $saddle, $curve = $all.Where({ $_.IsSaddle }, 'Split')
        $curve.Coordinate | Should -Be 0, 30, 60, 90, 120, 150, 180
        $all.Coordinate | Should -Be ($all.Coordinate | Sort-Object)
        Assert-Near $saddle.Coordinate (Measure-Coordinate $saddle[0] 1, 2, 3, 4) 0.1
        $saddle.RelativeEnergy | Should -BeGreaterThan (($curve.RelativeEnergy | Measure-Object -Maximum).Maximum + 0.5)

        $vibration = $saddle | Get-QdfVibration @on -AsGiven
        @($vibration.Frequencies -lt 0).Count | Should -Be 1
        ($saddle | Optimize-QdfGeometry @on -MaxSteps 0).MaxForce | Should -BeLessThan 0.03
        Get-PlotText $all | Should -Contain 'saddle'
    }

    It 'reaches the other isomer of a double bond' {
        $atoms = 'F 1.3 1.19 0; C 0.66 0 0; C -0.66 0 0; F -1.3 -1.19 0; H 1.3 -0.87 0; H -1.3 0.87 0'
        $trans = New-Molecule trans $atoms
        $scanned = ($trans | Invoke-QdfScan @on -Dihedral 1, 2, 3, 4 -From 0 -To 20 -Step 20)[0]
        $held = Add-Constraint $trans 1, 2, 3, 4 0 | Optimize-QdfGeometry @on
        Assert-Near ($scanned, $held).ForEach({ Measure-Coordinate $_ 5, 2, 3, 6 }) (0, 0) 3
    }

    It 'ends at -To, also at a straight angle' {
        $bends = $water | Invoke-QdfScan @on -Angle 2, 1, 3 -From 100 -To 180 -Step 30
        Assert-Near $bends.ForEach({ Measure-Coordinate $_ 2, 1, 3 }) (100, 130, 160, 180) 0.05
        $bends.Converged | Should -Not -Contain $false
        ($water | Invoke-QdfScan @on -Distance 1, 2 -To 1.2).Coordinate | Should -Be 1, 1.1, 1.2
    }

    It 'says <Message>' -ForEach @(
        @{ Options = @{ Distance = 1, 2 }; Message = '*needs -To*' }
        @{ Options = @{ Distance = 1, 2; To = 2; Step = 0 }; Message = '*The limit is 3600*' }
        @{ Options = @{ Angle = 2, 1, 3; To = 190 }; Message = '*angle 2-1-3 at 185*' }
    ) {
        { $water | Invoke-QdfScan @on @Options -ErrorAction Stop } | Should -Throw $Message
    }

    It 'is drawn and tabled' {
        Get-PlotText $points | Should -Contain 'Dihedral 1-2-3-4 (degrees)'
        $points[3] | Out-String -Width 80 | Should -Match 'butane +0 +\d\.\d\d kcal/mol'
    }
}

Describe 'Get-QdfVibration' {
    BeforeAll {
        $methane = 'C 0 0 0; H 0.63 0.63 0.63; H -0.63 -0.63 0.63; H -0.63 0.63 -0.63; H 0.63 -0.63 -0.63'
        $ring = (0..5).ForEach({ "C 1.4 $_"; "H 2.48 $_" }).ForEach({
                $element, $radius, $n = -split $_
                "$element $([double]::CosPi($n / 3) * $radius) $([double]::SinPi($n / 3) * $radius) 0"
            }) -join '; '
        $found = $water, $flatAmmonia, (New-Molecule methane $methane), (New-Molecule benzene $ring),
        (New-Molecule CO2 'O -0.67 -0.67 -0.67; C 0 0 0.01; O 0.67 0.67 0.67'),
        (New-Molecule chloride 'Cl 0 0 0' 'charge=-1') | Get-QdfVibration @on
    }

    # JANAF's entropies at 1 bar, in cal/mol/K.
    It 'gives symmetry numbers and entropies, also of a line and an atom' {
        $found.SymmetryNumber | Should -Be 2, 3, 12, 12, 2, 1
        $found.ForEach({ $_.Frequencies.Count }) | Should -Be 3, 6, 9, 30, 4, 0
        Assert-Near $found[0, 1, 2, 4, 5].Entropy (45.13, 46.07, 44.52, 51.10, 36.65) 0.4
        Assert-Near ($found[5].Enthalpy - $found[5].Energy) 1.481 0.001
    }

    It 'leaves the saddle of flat ammonia, which -AsGiven keeps' {
        $found[1].Frequencies[0] | Should -BeGreaterThan 800
        $flat = $flatAmmonia | Optimize-QdfGeometry @on | Get-QdfVibration @on -AsGiven -WarningVariable warnings
        $flat.ImaginaryModes, $flat.SymmetryNumber, $flat.Stationary | Should -Be 1, 6, $true
        $flat.Energy - $found[1].Energy | Should -BeGreaterThan 1
        Assert-Near ($flat.Modes[0].ForEach({ $_.Z * $_.Z }) | Measure-Object -Sum).Sum 1 1e-3
        "$warnings" | Should -BeLike '*imaginary mode*'
    }

    It 'says when a given structure is not stationary' {
        $given = $ethanol | Get-QdfVibration @on -AsGiven -WarningVariable warnings
        $given.Stationary, $given.Atoms[0] | Should -Be $false, $ethanol.Atoms[0]
        "$warnings" | Should -BeLike "*'ethanol'*is not stationary*"
    }

    # A spring of 10 eV/Å² between two charges of -1/2: ω = √(k/μ), and dμ/dQ = q √μ (1/m - 1/M).
    It 'gives the frequency and intensity of a known spring, and no intensity without charges' {
        $springs = Import-QdfModel "$PSScriptRoot/Fixtures/TorchScript/springs.pt" -TorchScript
        $ion = New-Molecule OH 'O 5 5 5; H 5.6 5.7 5' 'charge=-1' | Get-QdfVibration -Model $springs -Threads 1 3>$null
        Assert-Near ($ion.Frequencies[0], $ion.Intensities[0]) (1693.4, 199.7) 0.2
        $found[0].Intensities | Should -BeNullOrEmpty
    }

    It 'counts no motion of frozen atoms, and no rotation of a cell' {
        $anchored, $crystal = (Add-Constraint (Add-Constraint $water 1) 2), $box | Get-QdfVibration @on
        $anchored.Frequencies.Count, $crystal.Frequencies.Count | Should -Be 3, 6
        Assert-Near $crystal.Frequencies[3..5] $found[0].Frequencies 15
    }

    It 'is drawn and tabled' {
        Get-PlotText $found[0, 3] | Should -Contain 'benzene'
        $found[0] | Out-String -Width 80 | Should -Match '1\d\d\d +1\d\.\d\d +-4\d{4}\.\d\d kcal/mol +45\.\d\d'
    }
}

Describe 'Invoke-QdfDynamics' {
    BeforeAll { $frames = $ethanol | Invoke-QdfDynamics @on -Ensemble Nve -Steps 100 -TimeStep 0.25 -Every 25 }

    It 'conserves energy without a thermostat' {
        $frames.Time | Should -Be 0, 6.25, 12.5, 18.75, 25
        Assert-Near $frames[0].Temperature 300 1e-6
        Assert-Near $frames.TotalEnergy (@($frames[0].TotalEnergy) * 5) 0.03
        ($frames.Energy | Measure-Object -StandardDeviation).StandardDeviation | Should -BeGreaterThan 0.5
    }

    It 'goes on from a saved frame as if it had not stopped' {
        $frames[3] | Export-QdfDataset "$TestDrive/frame.extxyz"
        $last = (Invoke-QdfDynamics "$TestDrive/frame.extxyz" @on -Ensemble Nve -Steps 25 -TimeStep 0.25)[-1]
        $last.Time | Should -Be 25
        Assert-Near $last.Atoms.X $frames[4].Atoms.X 1e-4
    }

    It 'holds replicas at their temperature, each with its own noise, and repeats with its seed' {
        $options = @{ Temperature = 500; Steps = 100; DampingTime = 2; Every = 10 }
        $heated = @($water) * 60 | Invoke-QdfDynamics @on @options
        $heated[0, 1, 60].ForEach({ "$($_.Replica) $($_.Time)" }) | Should -Be '1 0', '2 0', '1 5'
        Assert-Near ($heated[60..659].Temperature | Measure-Object -Average).Average 500 30
        $heated[-1].Energy | Should -Not -Be $heated[-2].Energy
        $options.Steps = 10
        Assert-Near ($water | Invoke-QdfDynamics @on @options)[-1].Energy $heated[60].Energy 1e-3
    }

    It 'keeps constraints and a cell, and still conserves energy' {
        $held = Add-Constraint (Add-Constraint $box 1, 3) 1
        $run = $held | Invoke-QdfDynamics @on -Ensemble Nve -Steps 60 -TimeStep 0.25 -Every 30
        $run[-1].Atoms[0], $run[-1].Cell | Should -Be $box.Atoms[0], $box.Cell
        Assert-Near (Measure-Coordinate $run[-1] 1, 3) (Measure-Coordinate $box 1, 3) 1e-5
        Assert-Near $run.TotalEnergy (@($run[0].TotalEnergy) * 3) 0.02
    }

    It 'stops a structure that blows up, and lets the others go on' {
        $heavy = New-Molecule chloride 'Cl 0 0 0' 'charge=-1'
        $run = $water, $heavy | Invoke-QdfDynamics @on -TimeStep 8 -Steps 20 -Every 20 -ErrorVariable errors 2>$null
        $run.Id | Should -Be 'water', 'chloride', 'chloride'
        $errors.FullyQualifiedErrorId | Should -BeLike 'DynamicsBlewUp,*'
    }

    It 'is drawn and tabled' {
        Get-PlotText $frames | Should -Contain 'Total energy of ethanol'
        $frames[0] | Out-String -Width 80 | Should -Match 'ethanol +0 +300 +-\d+\.\d\d +-\d+\.\d\d kcal/mol'
    }
}

Describe 'A table of SMILES' {
    It 'goes to a table of results, without the rows that fail' {
        $null = Get-ToolOrSkip obabel
        Set-Content "$TestDrive/in.csv" 'name,smiles,note', 'salt,CCO.[Na+].[Cl-],=1+1', 'metal,C[Zn]C,b', 'typo,C(C,c'
        $errors = @(& {
                Import-QdfDataset "$TestDrive/in.csv" -LargestFragment 3>$null | Find-QdfConformer @on -Window 0 |
                    Get-QdfVibration @on | Export-QdfDataset "$TestDrive/out.csv"
            } 2>&1)
        $errors.ForEach({ $_.FullyQualifiedErrorId -replace ',.*' }) | Sort-Object |
            Should -Be ElementNotInModel, InvalidSmiles
        $row = Import-Csv "$TestDrive/out.csv"
        $row.Id, $row.Flags, $row.BondsChanged | Should -Be 'salt', 'None', 'False'
        Assert-Near $row.'ZeroPointEnergy (kcal/mol)' 49 2
    }
}

Describe 'A running job' {
    It 'shows progress and stops when asked: <_>' -ForEach 'Invoke-QdfDynamics -Steps 1e9', 'Find-QdfConformer' {
        $shell = [powershell]::Create()
        $script = "Import-Module `$args[0]; @(`$args[1]) * 10000 | $_ -Model organic -Threads 1"
        $running = $shell.AddScript($script).AddArgument($ModuleManifest).AddArgument($butane).BeginInvoke()
        while (-not $running.IsCompleted -and -not $shell.Streams.Progress.Count) { Start-Sleep -Milliseconds 20 }
        $shell.Stop()
        $shell.InvocationStateInfo.State | Should -Be 'Stopped'
        $shell.Dispose()
    }
}
