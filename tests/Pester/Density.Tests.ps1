# One water molecule from psi4, as its own cube file and as weighted points, with its dipole and potential.
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $fixtures = Join-Path $RepositoryRoot 'tests/Fixtures/densities'
    $psi4 = Get-Content "$fixtures/water.json" -Raw | ConvertFrom-Json
    $copies = 1..5 |
        ForEach-Object { (Copy-Item "$fixtures/water.cube.gz" "$TestDrive/water$_.cube.gz" -PassThru).FullName }
    $model = Import-QdfDataset $copies |
        Start-QdfTraining -Target Density -Epochs 150 -Dimension 32 -Channels 16 -Rounds 1 -Threads 1
    $water = Import-QdfDataset "$fixtures/water.npz"
    $learned = @{ Model = $model; Threads = 1 }
}

Describe 'A model trained on a cube file' {
    It 'beats spherical atoms, also on points that it never saw' {
        $model.Metrics[0].ValidationBaselineMae | Should -BeGreaterThan 5
        $model.Metrics[0].ValidationMae, ($water | New-QdfField @learned).DensityError | Should -BeLessThan 2.5
    }

    It 'has the dipole and the potential of psi4, and the charges of water' {
        $field = $water | New-QdfField @learned -Point $psi4.Surface
        [Math]::Abs($field.Dipole.Z - $psi4.Dipole[2]) | Should -BeLessThan 0.25
        $length = [Math]::Sqrt(($psi4.Dipole | ForEach-Object { $_ * $_ } | Measure-Object -Sum).Sum)
        [Math]::Abs($field.DipoleMoment - $length) | Should -BeLessThan 0.25
        $misses = 0..($psi4.Potential.Count - 1) |
            ForEach-Object { [Math]::Abs($field.ElectrostaticPotential[$_] - $psi4.Potential[$_]) }
        ($misses | Measure-Object -Average).Average | Should -BeLessThan 0.01
        $field.Charges | ForEach-Object { [Math]::Round($_ / 0.16) } | Should -Be -2, 1, 1
        $field.IsDensityTrained, $field.Orbitals, $field.PredictedPotential | Should -Be $true, $null, $null
    }

    It 'takes points in any form' {
        $oxygen = $water.Atoms[0]
        $numbers, $table = @($oxygen.X, $oxygen.Y, $oxygen.Z), @{ X = $oxygen.X; Y = $oxygen.Y; Z = $oxygen.Z }
        $values = $oxygen, $oxygen.Position, $numbers, $table |
            ForEach-Object { ($water | New-QdfField @learned -Point $_).Density[0] }
        @($values | Select-Object -Unique).Count | Should -Be 1
        [Math]::Abs($values[0] - 290) | Should -BeLessThan 60
        { $water | New-QdfField @learned -Point 1, 2 } | Should -Throw '*is not a point*'
        { $water | New-QdfField @learned -Point 1, 2, 3 -Box } | Should -Throw -ErrorId 'ConflictingSettings*'
    }

    It 'writes a cube that reads back as its density' {
        $water | New-QdfField @learned -Spacing 0.2 | Export-QdfField "$TestDrive/again.cube"
        Get-Content "$TestDrive/again.cube" -TotalCount 2 | Should -Not -BeLike '*qualitative*'
        (New-QdfField "$TestDrive/again.cube" @learned).DensityError | Should -BeLessThan 0.01
    }

    It 'draws its <Quantity> without a caveat' -ForEach @(
        @{ Quantity = 'DeformationDensity'; Label = 'Gain over free atoms' }
        @{ Quantity = 'ElectrostaticPotential'; Label = 'Electrostatic potential' }
    ) {
        $water | New-QdfField @learned | Export-QdfPlot "$TestDrive/$Quantity.svg" -Quantity $Quantity
        $picture = Get-Content "$TestDrive/$Quantity.svg" -Raw
        $picture.Contains($Label), $picture.Contains('Qualitative') | Should -Be $true, $false
    }

    It 'has no number to predict' {
        { $water | Invoke-QdfPrediction @learned } | Should -Throw -ErrorId 'ModelHasOnlyDensity*'
    }
}

Describe 'Ctrl+C' {
    It 'ends the <_> of 900 atoms before it is done' -ForEach ElectrostaticPotential, Charges {
        $atoms = foreach ($n in 0..299) {
            $x, $y, $z = (3 * ($n % 7)), (3 * ([Math]::Floor($n / 7) % 7)), (3 * [Math]::Floor($n / 49))
            "O $x $y $z", "H $($x + 0.76) $($y + 0.59) $z", "H $($x - 0.76) $($y + 0.59) $z"
        }
        Set-Content "$TestDrive/ice.xyz" (@('900', '') + $atoms)
        $field = New-QdfField "$TestDrive/ice.xyz" -Model density -Spacing 0.4 -Threads 1 -WarningAction Ignore
        $seen = @{}
        $read = { param($Field, $Name, $Seen) $Seen.Started = $true; $Seen.Value = $Field.$Name }
        $shell = [powershell]::Create().AddScript($read).AddArgument($field).AddArgument($_).AddArgument($seen)
        $call = $shell.BeginInvoke()
        while (-not $seen['Started'] -and -not $call.IsCompleted) { Start-Sleep -Milliseconds 20 }
        Start-Sleep -Milliseconds 200
        $shell.Stop()

        $shell.InvocationStateInfo.State | Should -Be Stopped
        $null -eq $seen['Value'] | Should -BeTrue
        $shell.Dispose()
    }
}

Describe 'A model that never saw a density' {
    It 'says so in its cube, and has nothing that needs a true one' {
        $field = $water | New-QdfField -Model qm9 -Spacing 0.5
        $field | Export-QdfField "$TestDrive/rough.cube"
        "$(Get-Content "$TestDrive/rough.cube" -TotalCount 2)" | Should -BeLike '*never saw a density*'
        $field.IsDensityTrained, $field.Dipole, $field.DipoleMoment, $field.Charges |
            Should -Be $false, $null, $null, $null
        $field.DensityError | Should -BeGreaterThan 30
        { $field | Export-QdfField "$TestDrive/no.cube" -Quantity DeformationDensity -ErrorAction Stop } |
            Should -Throw -ErrorId 'DensityUnavailable*'
    }
}
