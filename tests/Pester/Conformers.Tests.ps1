BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $examples = Join-Path $RepositoryRoot 'examples'
}

Describe 'Find-Conformer.ps1' {
    BeforeAll {
        # Stands in for the relaxation, so that the energies are known. The model is a script block that gives the results.
        function Optimize-QdfGeometry([Parameter(ValueFromPipeline)] $Molecule, $Model, $MaxForce, $Unit) {
            process { & $Model $Molecule }
        }
        function New-Result($Molecule, [double] $Energy, [bool] $Converged = $true) {
            $Molecule | Set-QdfLabel RelaxedEnergy $Energy -Unit kcal/mol | Add-Member @{ Energy = $Energy; Converged = $Converged } -PassThru
        }
    }

    It 'gives gauche butane twice the weight of its energy, and saves each conformer once' {
        $null = Get-ToolOrSkip obabel
        $rows = & "$examples/Find-Conformer.ps1" 'CCCC butane' "$TestDrive/butane.sdf" -Count 2 -Model {
            param($Start)
            $energy = $Start.Id -eq 'butane/1' ? -100 : -99.2
            $mirrored = $Start.Atoms[13..0].ForEach({ "$($_.Element) $(-$_.X) $($_.Y) $($_.Z)" })
            Set-Content "$TestDrive/mirror.xyz" (14, 'id=mirror' + $mirrored)
            New-Result (Import-QdfDataset "$TestDrive/mirror.xyz") ($energy + 0.01)
            New-Result $Start $energy
            New-Result $Start ($energy - 5) -Converged $false
        }
        $rows.Id | Should -Be 'butane/1', 'butane/2'

        # 1 / (1 + 2 exp(-0.8 / 0.5925))
        $rows.Weight.ForEach({ [Math]::Round($_, 3) }) | Should -Be 0.659, 0.341
        $saved = Import-QdfDataset "$TestDrive/butane.sdf"
        $saved.ForEach({ [Math]::Round($_.Properties.RelativeEnergy, 6) }) | Should -Be 0, 0.8
    }

    It 'keeps conformers of equal energy apart, and counts the plane of a flat one' {
        $null = Get-ToolOrSkip obabel
        $rows = & "$examples/Find-Conformer.ps1" OO "$TestDrive/peroxide.sdf" -Model {
            # Hydrogen peroxide: flat it is C2h, and twisted C2.
            foreach ($form in @('flat', -0.95, 0, 0), @('twisted', 0, 0.95, 0.001)) {
                $atoms = ('O', 0, 0, 0), ('O', 1.47, 0, 0), ('H', -0.17, 0.95, 0), ('H', 1.64, $form[1], $form[2])
                Set-Content "$TestDrive/$($form[0]).mol" @(
                    $form[0], '', '', '  4  3  0  0  0  0  0  0  0  0999 V2000'
                    $atoms.ForEach({ [string]::Format([cultureinfo]::InvariantCulture, '{1,10:F4}{2,10:F4}{3,10:F4} {0}   0  0', $_) })
                    '  1  2  1  0', '  1  3  1  0', '  2  4  1  0', 'M  END')
                New-Result (Import-QdfDataset "$TestDrive/$($form[0]).mol" 3> $null) $form[3]
            }
        }
        $rows.Id | Should -Be 'flat', 'twisted'
        $rows.Weight.ForEach({ [Math]::Round($_, 2) }) | Should -Be 0.33, 0.67
    }
}

Describe 'Measure-OrganicModel.ps1' {
    BeforeAll {
        $waters = Import-QdfDataset "$PSScriptRoot/Fixtures/Help/md.extxyz"
        $model = $waters | Start-QdfTraining -Epochs 10 -Dimension 16 -Channels 8 -Rounds 1 -Threads 1
        $relaxed = $waters[0] | Optimize-QdfGeometry -Model $model -MaxForce 1e-3 -Unit kcal/mol
        function Format-Frame([string] $Comment, [object] $Molecule) { 3, $Comment; $Molecule.Atoms.ForEach('ToString') }

        # Each label misses the model's energy by a known amount. The first molecule's misses have the mean 2 and the MAE 2 about it.
        $misses = [ordered] @{ 'a/1' = 0; 'a/2' = 1; 'a/3' = 5; 'b/1' = -4; 'b/2' = -5; 'small-c' = 70 }
        $misses.Keys | ForEach-Object {
            $energy = $relaxed.Energy - $misses[$_]
            Format-Frame "id=$_/dft split=Test Energy=$($energy / 23.060547830619) Energy_unit=eV dlpno=$energy gfn2=0" $relaxed
            Format-Frame "id=$_/xtb-thermal split=Test Energy=0 Energy_unit=eV dlpno=$energy" $relaxed
        } | Set-Content "$TestDrive/labels.extxyz"
        1..3 | ForEach-Object { Format-Frame "id=a/$_/dft" $waters[1] } | Set-Content "$TestDrive/starts.extxyz"
        $waters[0, 1] | Set-QdfLabel XtbForceMae 0.1 | Export-QdfDataset "$TestDrive/thermal.extxyz"
        $common = @{ Labels = "$TestDrive/labels.extxyz"; Model = $model; Starts = "$TestDrive/starts.extxyz"; Threads = 1 }
    }

    It 'gives the scores of errors that are known' {
        $found = @{}
        & "$examples/Measure-OrganicModel.ps1" @common -Thermal "$TestDrive/thermal.extxyz" -Conformers $common.Labels |
            ForEach-Object { $found["$($_.Set): $($_.Measure)"] = $_.Mean }
        $start = 1, 2 | ForEach-Object {
            [Math]::Abs($waters[1].Atoms[0].Position.DistanceTo($waters[1].Atoms[$_].Position) - $relaxed.Atoms[0].Position.DistanceTo($relaxed.Atoms[$_].Position))
        }
        $expected = @{
            'DFT minima: Conformer score' = 2
            'DFT minima: Energy error' = 3
            'With O: Energy error' = 3
            'From MMFF: Converged with bonds intact' = 1
            'From MMFF: Bond error at the start' = ($start[0] + $start[1]) / 2
            'From MMFF: Bond error' = 0
            'From MMFF: Conformer score' = 2
            'Thermal: Force error' = ($waters[0, 1] | Invoke-QdfPrediction -Model $model -Forces | Measure-QdfPrediction -Unit kcal/mol).ForceMae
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
