BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    function New-Molecule([string[]] $Atoms, [int] $Charge = 0) {
        $path = Join-Path $TestDrive "$(New-Guid).xyz"
        Set-Content $path (@("$($Atoms.Count)", "charge=$Charge") + $Atoms)
        Import-QdfDataset $path -WarningAction Ignore
    }

    $water = 'O 0 0 0', 'H 1.02 0 0', 'H -0.1 0.9 0'
    $methyl = 'C 0 0 0', 'H -0.36 1.03 0.05', 'H -0.36 -0.55 0.87', 'H -0.36 -0.48 -0.92'
    $ring = {
        param($Element, $Radius)
        0..5 | ForEach-Object {
            $turn = ($_ + 0.04 * ($_ % 2)) * [Math]::PI / 3
            "$Element $($Radius * [Math]::Cos($turn)) $($Radius * [Math]::Sin($turn)) $(0.02 * $_)"
        }
    }
    $rough = @{
        water = New-Molecule $water
        methanol = New-Molecule ($methyl + 'O 1.5 0 0', 'H 1.75 -0.9 0.2')
        benzene = New-Molecule ((& $ring C 1.44) + (& $ring H 2.5))
        acetate = New-Molecule ($methyl + 'C 1.5 0 0', 'O 2.1 1.05 0', 'O 2.15 -1.18 0') -Charge -1
    }
}

Describe 'The shipped organic' {
    # Measured lengths in Å, which B3LYP overestimates by up to 0.015. Acetate's is that of its salts.
    It 'relaxes <Name> to its known bond lengths, without a flag' -ForEach @(
        @{ Name = 'water'; Bonds = (0, 1, 0.958), (0, 2, 0.958) }
        @{ Name = 'methanol'; Bonds = (0, 4, 1.425), (4, 5, 0.956), (0, 1, 1.094) }
        @{ Name = 'benzene'; Bonds = (0, 1, 1.397), (1, 2, 1.397), (0, 6, 1.084) }
        @{ Name = 'acetate'; Bonds = (4, 5, 1.26), (4, 6, 1.26) }
    ) {
        $relaxed = $rough[$Name] | Optimize-QdfGeometry
        $relaxed.Converged | Should -BeTrue
        $relaxed.OutOfDomain | Should -BeFalse
        foreach ($bond in $Bonds) {
            [Math]::Abs($relaxed.Atoms[$bond[0]].Position.DistanceTo($relaxed.Atoms[$bond[1]].Position) - $bond[2]) |
                Should -BeLessThan 0.018
        }
    }

    It "has forces nearer to psi4's than xTB has, on heated molecules that it never saw" {
        $thermal = Join-Path $RepositoryRoot 'tools/labels/organic/small-dft/thermal.extxyz'
        $heated = Invoke-QdfPrediction $thermal -Model organic -Forces -WarningAction Ignore
        $heated.Count | Should -Be 20
        ($heated.ForceMae | Measure-Object -Average).Average |
            Should -BeLessThan (0.6 * ($heated.Molecule.Properties.XtbForceMae | Measure-Object -Average).Average)
    }

    It 'flags <Name>' -ForEach @(
        @{ Name = 'a radical'; Flag = 'OddElectronCount'; Make = { New-Molecule $methyl } }
        @{
            Name = 'a complex'
            Flag = 'SeveralFragments'
            Make = { New-Molecule ($water + 'O 2.95 0 0', 'H 3.3 0.45 0.77', 'H 3.3 0.45 -0.77') }
        }
        @{
            Name = 'a breaking bond'
            Flag = 'SeveralFragments'
            Make = { New-Molecule ($methyl + 'O 1.9 0 0', 'H 2.15 -0.9 0.2') }
        }
        @{
            Name = 'a charge that it never met'
            Flag = 'Charged'
            Make = { New-Molecule ($methyl + 'O 1.5 0 0', 'H 1.75 -0.9 0.2') -Charge 6 }
        }
    ) {
        $prediction = & $Make | Invoke-QdfPrediction -Model organic -WarningAction Ignore
        $prediction.Flags.HasFlag([Qdf.Learning.Prediction.DomainFaults] $Flag) | Should -BeTrue
    }

    # Raman spectra of the gas put gauche butane 0.67 kcal/mol above anti, and B3LYP-D3 puts it at about 0.6.
    It 'finds anti and gauche butane, in that order' {
        $null = Get-ToolOrSkip obabel
        $rows = & "$RepositoryRoot/examples/Find-Conformer.ps1" 'CCCC butane' "$TestDrive/butane.sdf" -Count 6
        $rows.Count | Should -Be 2
        [Math]::Abs($rows[1].RelativeEnergy - 0.67) | Should -BeLessThan 0.3
        $carbons = (Import-QdfDataset "$TestDrive/butane.sdf")[0].Atoms.Where({ $_.Element -eq 'C' })
        $carbons[0].Position.DistanceTo($carbons[3].Position) | Should -BeGreaterThan 3.8
    }

    It 'is at most 5 MB' {
        (Get-Item (Join-Path (Split-Path $ModuleManifest) 'models/organic.safetensors')).Length | Should -BeLessThan 5e6
    }
}
