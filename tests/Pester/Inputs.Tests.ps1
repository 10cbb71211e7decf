# Files as users bring them, each through the cmdlets that they would use.
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    Push-Location "$PSScriptRoot/Fixtures/Inputs"
    $WarningPreference = 'SilentlyContinue'
    function Get-Label([object[]] $Molecules) {
        $Molecules | ForEach-Object { "$($_.Id)=$($_.Properties['energy'])" } | Sort-Object
    }
}

AfterAll { Pop-Location }

Describe 'Labels' {
    It 'of <_> land on their own molecules' -ForEach 'index/pandas.csv', 'index/r.csv', 'float-ids.csv' {
        Get-Label (Import-QdfDataset index/structures -LabelPath $_ -ErrorAction Stop) |
            Should -Be '1=-10.1', '2=-18.2', '3=-12.9'
    }

    It 'in <File> are converted from the unit that is written' -ForEach @(
        'au.csv', 'method.csv', 'particle.csv', 'after-value.xyz', 'unit-key.xyz' |
            ForEach-Object { @{ File = $_; Value = -2078.95 } }
        @{ File = 'superscript.csv'; Value = -3.313 }
        @{ File = 'dot.csv'; Value = -0.792 }
    ) {
        $source = @{ Path = "units/$File" }
        if ($File -like '*.csv') { $source = @{ Path = 'units/water.xyz'; LabelPath = "units/$File" } }
        (Import-QdfDataset @source -Unit eV).Properties.Values |
            ForEach-Object { [Math]::Round($_, 3) } | Should -Be $Value
    }

    It 'in the comment of <File> are in Hartree, and leave a clean id' -ForEach @(
        @{ File = 'goat.xyz'; Label = 'goat_1=-76.4012' }
        @{ File = 'orca.xyz'; Label = 'orca_1=-76.3212' }
        @{ File = 'xtb/water/xtbopt.xyz'; Label = 'xtbopt=-5.0705' }
    ) {
        $molecule = @(Import-QdfDataset $File)[0]
        (Get-Label $molecule), $molecule.Units['energy'] | Should -Be $Label, 'Hartree'
    }

    It 'join files of one name by their folders, and predictions tell them apart' {
        $molecules = Import-QdfDataset xtb/*/xtbopt.xyz -LabelPath xtb/labels.csv
        $molecules | ForEach-Object { "$($_.Formula)=$($_.Properties['energy'])" } | Should -Be 'CH4=-18.2', 'H2O=-10.1'
        $rows = $molecules | Invoke-QdfPrediction | ConvertTo-Csv | ConvertFrom-Csv
        $rows.Source -replace '.*xtb.(\w+).xtbopt.*', '$1' | Should -Be 'methane', 'water'
    }

    It 'are read under a header that starts with a hash' {
        Get-Label (Import-QdfDataset units/water.xyz -LabelPath hash-header.txt) | Should -Be 'water=-10.1'
    }

    It 'that are no plain number in <File> are named' -ForEach @(
        @{ File = 'brackets.csv'; Cell = '(10.1)' }
        @{ File = 'plusminus.csv'; Cell = '-10.1 ± 0.2' }
    ) {
        { Import-QdfDataset units/water.xyz -LabelPath $File -ErrorAction Stop } | Should -Throw "*line 2*$Cell*"
    }

    It 'of a last record without its closing line are kept' {
        $last = @(Import-QdfDataset no-final-dollars.sdf -ErrorAction Stop)[-1]
        $last.Formula, $last.Properties['energy'] | Should -Be 'H2O', -10.1
    }

    It 'that are zeros in the layout of QM9 are warned of' {
        $water = Import-QdfDataset pc9-style.xyz -ErrorAction Stop -WarningVariable warnings
        $water.Formula | Should -Be 'H2O'
        "$warnings" | Should -Match '\b0\b|zero'
        $water.Properties.Values | Should -Not -Contain 0
    }

    It 'of lone atoms stay in training with seed <_>' -ForEach 2, 5 {
        $model = Import-QdfDataset isolated-atoms.xyz -Unit eV |
            Start-QdfTraining -Seed $_ -Epochs 5 -Dimension 16 -Threads 1
        $model.Metrics[0].ValidationMae, $model.Metrics[0].TestMae | Should -BeLessThan 1
    }
}

Describe 'A prediction' {
    It 'of <File> is flagged <Flag>' -ForEach @(
        @{ File = 'cation-1-2.xyz'; Flag = 'Charged, OddElectronCount' }
        @{ File = 'triplet-multiplicity.xyz'; Flag = 'OpenShell' }
        @{ File = 'triplet-total-spin.xyz'; Flag = 'OpenShell' }
        @{ File = 'glycol-implicit-OH.sdf'; Flag = 'MissingHydrogens' }
        'F2', 'N2', 'HF', 'H2' | ForEach-Object { @{ File = "unfamiliar/$_.xyz"; Flag = 'NewBond' } }
        'broken-ethane', 'benzene-dimer' | ForEach-Object { @{ File = "unfamiliar/$_.xyz"; Flag = 'SeveralFragments' } }
    ) {
        foreach ($model in 'qm9-robust', 'qm9') {
            $prediction = Invoke-QdfPrediction $File -Model $model
            $prediction.OutOfDomain | Should -BeTrue
            "$($prediction.Flags)" | Should -Match $Flag
        }
    }

    It 'of <_> is made and not flagged' -ForEach 'glycol-whole.sdf', 'phenol-pubchem.sdf' {
        (Invoke-QdfPrediction $_ -ErrorAction Stop).OutOfDomain | Should -BeFalse
    }

    It 'puts <Lower> below <Higher> at their MMFF geometries' -ForEach @(
        @{ Lower = 'phenanthrene'; Higher = 'anthracene' }
        @{ Lower = 'isobutane'; Higher = 'butane' }
        @{ Lower = 'neopentane'; Higher = 'pentane' }
    ) {
        $low, $high = (Invoke-QdfPrediction "isomers/$Lower.xyz", "isomers/$Higher.xyz").Value
        $low | Should -BeLessThan $high
    }
}

Describe 'A molecule' {
    It 'has the state and the hydrogens that its file tells of' {
        $cation, $glycol = Import-QdfDataset cation-1-2.xyz, glycol-implicit-OH.sdf
        $cation.Charge, $cation.Multiplicity, $glycol.ImplicitHydrogens | Should -Be 1, 2, 2
    }

    It 'that is truly flat gets no warning' {
        (Import-QdfDataset flat-c2cl4.xyz -WarningVariable warnings).Formula | Should -Be 'C2Cl4'
        $warnings | Should -BeNullOrEmpty
    }
}
