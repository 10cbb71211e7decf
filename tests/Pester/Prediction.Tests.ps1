BeforeAll {
    . "$PSScriptRoot/PredictionSetup.ps1"
    $model = New-TinyModel -Target AtomizationEnergy, Homo
    $sulfide = New-Xyz sulfide 'S 0 0 0', 'H 1.34 0 0', 'H 0 1.34 0'
    $unitless = New-TinyModel -Target Score -Data (0..19 | ForEach-Object {
            Import-QdfDataset (New-Xyz "scored$_" 'O 0 0 0', "H $(0.9 + $_ / 200) 0 0", 'H -0.24 0.93 0' "Score=$_")
        })
}

Describe 'Invoke-QdfPrediction' {
    It 'gives each molecule and target in order, with the label as reference' {
        $predictions = $molecules[0..2] | Invoke-QdfPrediction -Model $model
        $predictions.Id | Should -Be ($molecules[0..2].Id | ForEach-Object { $_, $_ })
        $predictions[2, 3].Target | Should -Be 'AtomizationEnergy', 'Homo'
        $predictions[3].Reference | Should -Be $molecules[1].Properties['Homo']
        $predictions[3].Error | Should -Be ($predictions[3].Value - $molecules[1].Properties['Homo'])
    }

    It 'gives the same value for a molecule, its field, its file and its path' {
        $path = New-Xyz water $waterAtoms
        $values = (Import-QdfDataset $path), (New-QdfField $path), (Get-Item $path), $path |
            Invoke-QdfPrediction -Model $model | Where-Object Target -EQ Homo
        $values.Count | Should -Be 4
        ($values | Measure-Object Value -StandardDeviation).StandardDeviation | Should -BeLessThan 1e-5
    }

    It 'writes results before the input ends, and loses none between batches' {
        $sent = [ref] 0
        $null = 1..5000 | ForEach-Object { $sent.Value++; $water } | Invoke-QdfPrediction -Model $model |
            Select-Object -First 1
        $sent.Value | Should -BeLessThan 1000
        (@($water) * 1100 | Invoke-QdfPrediction -Model $model).Count | Should -Be 2200
    }

    It 'converts value and reference into the unit asked for' {
        $plain, $converted = 'eV', 'KCAL/MOL' |
            ForEach-Object { ($molecules[0] | Invoke-QdfPrediction -Model $model -Unit $_)[0] }
        $converted.Unit | Should -BeExactly 'kcal/mol'
        [Math]::Round($converted.Value / $plain.Value, 4) | Should -Be 23.0605
        [Math]::Round($converted.Reference / $plain.Reference, 4) | Should -Be 23.0605
    }

    It 'converts a label in another unit' {
        $labelled = Import-QdfDataset (New-Xyz hartree $waterAtoms 'Homo=-0.5') -Unit Hartree
        [Math]::Round(($labelled | Invoke-QdfPrediction -Model $model)[1].Reference, 4) | Should -Be -13.6057
    }

    It 'has no reference, and says why once, when the unit of a label is unknown' {
        $path = New-Xyz unknown $waterAtoms 'Homo=-0.5'
        $predictions = $path, $path |
            Invoke-QdfPrediction -Model $model -WarningVariable warnings -WarningAction SilentlyContinue
        $predictions.Where{ $null -ne $_.Reference -or $null -ne $_.Error } | Should -BeNullOrEmpty
        @($warnings -match 'Homo.*unknown unit').Count | Should -Be 1
    }

    It 'never converts a model whose unit is unknown' {
        $asked = $water |
            Invoke-QdfPrediction -Model $unitless -Unit kcal/mol -WarningVariable warnings `
            -WarningAction SilentlyContinue
        $asked.Value | Should -Be ($water | Invoke-QdfPrediction -Model $unitless).Value
        $asked.Unit | Should -BeNullOrEmpty
        "$warnings" | Should -Match 'does not convert'
    }

    It 'refuses <Name>' -ForEach @(
        @{ Name = 'a unit that is none'; Given = @{ Unit = 'furlong' }; Id = 'UnknownUnit' }
        @{ Name = 'zero threads'; Given = @{ Threads = 0 }; Id = 'InvalidSetting' }
    ) {
        { $water | Invoke-QdfPrediction -Model $model @Given } | Should -Throw -ErrorId "$Id,*"
    }

    It 'names a molecule with an unknown element and goes on' {
        $predictions = $water, $sulfide, $ethanol |
            Invoke-QdfPrediction -Model $unitless -ErrorVariable errors -ErrorAction SilentlyContinue
        $predictions.Id | Should -Be 'water'
        $errors.Count | Should -Be 2
        "$($errors[0])" | Should -Match 'sulfide.*\bS\b'
        ($water, $sulfide, $ethanol | Invoke-QdfPrediction -Model $model -ErrorAction Ignore).Id |
            Should -Be 'water', 'water', 'ethanol', 'ethanol'
    }

    It 'writes the earlier results before it stops at <_>' -ForEach @(
        'an unknown element', 'a broken file', 'a missing file'
    ) {
        $bad = switch -Wildcard ($_) {
            *element { $sulfide }
            *broken* { New-Xyz broken 'O 0 0 0', 'H NaN 0 0' }
            default { "$TestDrive/none.xyz" }
        }
        $seen = [System.Collections.Generic.List[string]]::new()
        {
            $water, $bad, $ethanol | Invoke-QdfPrediction -Model $model -ErrorAction Stop |
                ForEach-Object { $seen.Add($_.Id) }
        } | Should -Throw
        $seen | Should -Be 'water', 'water'
    }

    It 'flags every molecule outside the domain, and warns about a few' {
        $bohr = Import-QdfDataset (New-Xyz bohr 'O 0 0 0', 'H 1.81 0 0', 'H -0.45 1.76 0') -WarningAction Ignore
        $predictions = @($water) + @($bohr) * 50 |
            Invoke-QdfPrediction -Model $model -WarningVariable warnings -WarningAction SilentlyContinue
        $predictions.Where{ $_.OutOfDomain -and $_.Flags -eq 'LooksLikeBohr' }.Count | Should -Be 100
        $warnings.Count | Should -Be 4
        $warnings[0] | Should -Match "'bohr'.*Bohr"
        $warnings[-1] | Should -Match '50 of 51'
    }

    It 'shows value, unit and flags, and exports plain cells' {
        $prediction = (New-Xyz bare 'C 0 0 0', 'O 1.42 0 0' |
            Invoke-QdfPrediction -Model $model -WarningAction Ignore)[1]
        $prediction | Out-String -Width 80 | Should -Match 'bare +Homo +-?\d+[.,]\d{4} +[\d.,]+ eV +MissingHydrogens'
        $row = $prediction | ConvertTo-Csv | ConvertFrom-Csv
        $row.Molecule, $row.Flags, $row.Model, $row.Reference | Should -Be 'bare', 'MissingHydrogens', 'Pair', ''
    }
}

Describe 'Measure-QdfPrediction' {
    BeforeAll {
        $rows = 'Target,Value,Reference,Unit,AtomCount', 'E,4,1,eV,5', 'E,"0,5",4.5,eV,3', 'E,2000,1000,meV,5',
            'Mu,2,1,Debye,3' | ConvertFrom-Csv
    }

    It 'measures each target in one unit' {
        $energy, $dipole = $rows | Measure-QdfPrediction
        $energy.Count, $energy.Mae, $energy.Rmse, $energy.MaxError, $energy.MeanError, $energy.Unit |
            Should -Be 3, (8 / 3), ([Math]::Sqrt(26 / 3)), 4, 0, 'eV'
        $dipole.Mae, $dipole.Unit | Should -Be 1, 'Debye'
        $energy | Out-String | Should -Match 'E +all +3 +2[.,]667'
    }

    It 'converts only what converts' {
        $energy, $dipole =
            Measure-QdfPrediction $rows -Unit meV -WarningVariable warnings -WarningAction SilentlyContinue
        $energy.MaxError, $dipole.Mae, $dipole.Unit | Should -Be 4000, 1, 'Debye'
        "$warnings" | Should -Match 'Mu is in Debye'
    }

    It 'gives a row per size, smallest first' {
        $rows[0..2] | Measure-QdfPrediction -ByAtomCount | ForEach-Object { "$($_.AtomCount):$($_.Count):$($_.Mae)" } |
            Should -Be '3:1:4', '5:2:2'
    }

    It 'agrees with the test error of the training, also for predictions from a job' {
        $predictions = $molecules | Where-Object Split -EQ Test | Invoke-QdfPrediction -Model $model
        $copies = [System.Management.Automation.PSSerializer]::Deserialize(
            [System.Management.Automation.PSSerializer]::Serialize($predictions)
        )
        $measured = $predictions | Measure-QdfPrediction
        [Math]::Abs($measured[1].Mae - $model.Metrics[1].TestMae) | Should -BeLessThan 1e-5
        ($copies | Measure-QdfPrediction).Mae | Should -Be $measured.Mae
    }

    It 'says how many predictions had no reference' {
        $measured = $water, $molecules[0] | Invoke-QdfPrediction -Model $model |
            Measure-QdfPrediction -WarningVariable warnings -WarningAction SilentlyContinue
        $measured[0].Count | Should -Be 1
        $warnings[0] | Should -Match '1 of the predictions of AtomizationEnergy'
        { $water | Invoke-QdfPrediction -Model $model | Measure-QdfPrediction -ErrorAction Stop } |
            Should -Throw -ErrorId 'ReferenceNotFound,*'
    }

    It 'refuses what is no prediction, and units that do not mix' {
        { $water | Measure-QdfPrediction } | Should -Throw -ErrorId 'NotAPrediction,*'
        { 'Target,Value,Reference', 'E,1,NaN' | ConvertFrom-Csv | Measure-QdfPrediction } |
            Should -Throw -ErrorId 'NotAPrediction,*'
        { 'Target,Value,Reference,Unit', 'E,1,2,eV', 'E,1,2,' | ConvertFrom-Csv | Measure-QdfPrediction } |
            Should -Throw -ErrorId 'IncompatibleUnits,*'
    }
}

Describe 'Get-QdfDescriptor' {
    It 'is the same for a turned molecule and differs for another' {
        $turned = New-Xyz turned 'H 0 0.93 -0.24', 'O 0 0 0', 'H 0 0 0.96'
        $first, $second, $other = (New-Xyz water $waterAtoms), $turned, $ethanol | Get-QdfDescriptor -Model $model
        function Get-Gap($a, $b) {
            (0..15 | ForEach-Object { [Math]::Abs($a.Values[$_] - $b.Values[$_]) } | Measure-Object -Maximum).Maximum
        }
        $first.Values.Count | Should -Be 16
        Get-Gap $first $second | Should -BeLessThan 1e-3
        Get-Gap $first $other | Should -BeGreaterThan 1e-2
    }

    It 'keeps its numbers in a CSV file and shows its length' {
        $descriptor = $water | Get-QdfDescriptor -Model $model
        [float[]] ($descriptor | ConvertTo-Csv | ConvertFrom-Csv).Values.Split(' ') | Should -Be @($descriptor.Values)
        $descriptor | Out-String -Width 120 | Should -Match 'water +16 -?\d'
    }
}

Describe 'Tab completion' {
    It 'completes <Line>' -ForEach @(
        @{ Line = 'Invoke-QdfPrediction -Unit kc'; Expected = 'kcal/mol' }
        @{ Line = 'Measure-QdfPrediction -Unit Har'; Expected = 'Hartree' }
        @{ Line = 'Export-QdfPlot -Unit me'; Expected = 'meV' }
        @{ Line = 'Export-QdfPlot -Kind Err'; Expected = 'ErrorBySize' }
        @{ Line = 'New-QdfField -BasisSet 3'; Expected = '3-21G' }
    ) {
        (TabExpansion2 $Line).CompletionMatches.CompletionText | Should -Contain $Expected
    }
}
