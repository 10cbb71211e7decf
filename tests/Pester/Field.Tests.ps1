BeforeAll {
    . "$PSScriptRoot/PredictionSetup.ps1"
    $models = @{ Pair = New-TinyModel; Paper = New-TinyModel Paper; Reference = New-TinyModel Reference }
    $learned = @{ Model = $models.Reference; Threads = 1 }
    function Get-Sum($Values) { [System.Linq.Enumerable]::Sum([double[]] $Values) }
}

Describe 'New-QdfField' {
    It 'gives the published grid and its potential' {
        $field = $water | New-QdfField
        $field.Points.Count | Should -Be (3 * 56)
        $expected = Get-Sum ($water.Atoms |
            ForEach-Object { - $_.AtomicNumber * [Math]::Exp(-$_.Position.SquaredDistanceTo($field.Points[70])) })
        [Math]::Abs($field.Potential[70] - $expected) | Should -BeLessThan 1e-5
        $field.Radius, $field.Density, $field.Orbitals | Should -Be $null, $null, $null
    }

    It 'takes another grid' {
        $field = $water | New-QdfField -Radius 0.5 -Interval 0.5 -BasisSet 3-21G
        $field.Points.Count, $field.Radius, $field.BasisSet | Should -Be (3 * 6), 0.5, '3-21G'
    }

    It 'gives a <_> density that holds every electron and is the sum of the squared orbitals' -ForEach @(
        'Pair', 'Paper', 'Reference'
    ) {
        $own = $ethanol | New-QdfField -Model $models[$_] -Threads 1
        $box = $ethanol | New-QdfField -Model $models[$_] -Threads 1 -Spacing 0.5
        [Math]::Round((Get-Sum $own.Density), 6) | Should -Be 26
        [Math]::Round((Get-Sum $box.Density) * [Math]::Pow(0.5 / 0.529177, 3), 3) | Should -Be 26
        foreach ($field in $own, $box) {
            $peak = [Array]::IndexOf(
                [double[]] $field.Density, [System.Linq.Enumerable]::Max([double[]] $field.Density)
            )
            $squares = foreach ($orbital in $field.Orbitals) { $orbital[$peak] * $orbital[$peak] }
            $squares.Count | Should -Be 16
            [Math]::Round((Get-Sum $squares) / $field.Density[$peak], 3) | Should -Be 1
            $field.PredictedPotential.Count | Should -Be $field.Points.Count
        }
    }

    It 'is shown without computing an array' {
        $field = $water | New-QdfField @learned -Spacing 0.05
        $field | Out-String -Width 120 | Should -Match 'water +H2O +Reference +\d+ x \d+ x \d+'
        $field | Format-List | Out-String | Should -Match 'Points, Potential, Density'
        $field.GetType().GetField('_points', [System.Reflection.BindingFlags] 'NonPublic, Instance').GetValue($field) |
            Should -BeNull
    }

    It 'refuses <Id>' -ForEach @(
        @{ Id = 'InvalidSetting'; Run = { $water | New-QdfField -BasisSet cc-pVDZ } }
        @{ Id = 'TooManyPoints'; Run = { $water | New-QdfField -Radius 5 -Interval 0.02 -ErrorAction Stop } }
        @{ Id = 'TooManyPoints'; Run = { $water | New-QdfField @learned -Spacing 0.01 -ErrorAction Stop } }
        @{ Id = 'ModelHasNoField'; Run = { $water | New-QdfField -Model (New-TinyModel Gcn) } }
    ) {
        $Run | Should -Throw -ErrorId "$Id,*"
    }

    It 'reports an unknown element at once, and goes on' {
        $fields = (New-Xyz sulfide 'S 0 0 0', 'H 1.34 0 0', 'H 0 1.34 0'), $water |
            New-QdfField @learned -ErrorVariable errors -ErrorAction SilentlyContinue
        $fields.Id | Should -Be 'water'
        "$errors" | Should -Match 'sulfide'
    }
}

Describe 'Export-QdfField' {
    BeforeAll {
        $field = $ethanol | New-QdfField @learned -Spacing 0.25
        function Read-CubeValues([string] $Path, [int] $Atoms) {
            , [double[]] (-split (Get-Content -LiteralPath $Path | Select-Object -Skip (6 + $Atoms)))
        }
    }

    It 'writes cubes that ASE reads with atoms, extremes and electrons in place' {
        $python = Get-PythonOrSkip ase
        $field | Export-QdfField -Path "$TestDrive/density.cube"
        $ethanol | New-QdfField | Export-QdfField -Path "$TestDrive/potential.cube" -Quantity Potential
        $density, $potential =
            & $python "$PSScriptRoot/read_cube.py" "$TestDrive/density.cube" "$TestDrive/potential.cube" |
                ConvertFrom-Json

        $density.numbers | Should -Be $ethanol.Atoms.AtomicNumber
        function Get-Distance($Point, $Other) {
            $Point.DistanceTo($Point.GetType()::new($Other[0], $Other[1], $Other[2]))
        }
        0..8 | ForEach-Object {
            Get-Distance $ethanol.Atoms[$_].Position $density.positions[$_] | Should -BeLessThan 1e-5
        }
        [Math]::Abs($density.integral - 26) | Should -BeLessThan 0.01
        $peak = [Array]::IndexOf([double[]] $field.Density, [System.Linq.Enumerable]::Max([double[]] $field.Density))
        Get-Distance $field.Points[$peak] $density.extreme | Should -BeLessThan 1e-3
        Get-Distance $ethanol.Atoms[2].Position $potential.extreme | Should -BeLessThan 0.3
    }

    It 'writes an orbital, counted from 1, with decimal points in any culture' {
        $culture = [cultureinfo]::CurrentCulture
        try {
            [cultureinfo]::CurrentCulture = 'de-DE'
            $field | Export-QdfField -Path "$TestDrive/orbital.cube" -Orbital 16
        }
        finally { [cultureinfo]::CurrentCulture = $culture }

        $values = Read-CubeValues "$TestDrive/orbital.cube" 9
        $middle = [int] ($values.Count / 2) + 7
        $values.Count | Should -Be $field.Points.Count
        [Math]::Round($values[$middle] / $field.Orbitals[15][$middle], 4) | Should -Be 1
        { $field | Export-QdfField -Path "$TestDrive/none.cube" -Orbital 17 -ErrorAction Stop } |
            Should -Throw -ErrorId 'OrbitalNotFound,*'
    }

    It 'names the files in a folder safely after their ids' {
        $folder = "$TestDrive/cubes [1]"
        '../up', 'C/C=C\C', 'con', 'twin', 'Twin' |
            ForEach-Object { New-Xyz named $waterAtoms "id=`"$($_.Replace('\', '\\'))`"" } |
            New-QdfField @learned -Spacing 1 | Export-QdfField -Path $folder
        (Get-ChildItem -LiteralPath $folder -Force).Name | Sort-Object |
            Should -Be ('_._up.cube', 'C_C_C_C.cube', '_con.cube', 'twin.cube', 'Twin-2.cube' | Sort-Object)
    }

    It 'overwrites only with -Force, never with a second field, and not at all with -WhatIf' {
        $path = "$TestDrive/kept.cube"
        $small = $water | New-QdfField @learned -Spacing 1
        Set-Content $path 'mine'
        { $small | Export-QdfField -Path $path -ErrorAction Stop } | Should -Throw -ErrorId '*Exists,*'
        $small | Export-QdfField -Path $path -Force -WhatIf
        Get-Content $path | Should -Be 'mine'
        { $small, $field | Export-QdfField -Path $path -Force -ErrorAction Stop } |
            Should -Throw -ErrorId 'SeveralFields,*'
        Get-Content $path -First 1 | Should -Match '^water'
    }

    It 'has no density without a model' {
        { $water | New-QdfField | Export-QdfField -Path "$TestDrive/none.cube" -ErrorAction Stop } |
            Should -Throw -ErrorId 'DensityUnavailable,*'
        "$TestDrive/none.cube" | Should -Not -Exist
    }
}
