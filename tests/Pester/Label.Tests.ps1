BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    Set-Content "$TestDrive/h.xyz" '1',
        'Properties=species:S:1:pos:R:3:forces:R:3 energy=-2 energy_unit=eV', 'H 0 0 0 0.5 0 0'
    $atom = Import-QdfDataset "$TestDrive/h.xyz"
}

Describe 'Set-QdfLabel' {
    It 'adds a number to a copy' {
        $copy = $atom | Set-QdfLabel gap -1.5 -Unit ha
        "$($copy.Properties)", "$($copy.Units)", $copy.EnergyLabel |
            Should -Be 'energy=-2; gap=-1.5', 'energy=eV; gap=Hartree', energy
        $atom.Properties.Count | Should -Be 1
    }

    It 'runs a script block in the scope of the caller, for each molecule or file' {
        $offset = 10
        ($atom, "$TestDrive/h.xyz" | Set-QdfLabel x { $_.Properties.energy + $offset }).Properties.x | Should -Be 8, 8
    }

    It 'leaves out a molecule whose value is <Value>' -ForEach @(
        @{ Value = { $null }; Id = 'MissingLabel' }
        @{ Value = { 1, 2 }; Id = 'InvalidNumber' }
        @{ Value = { [double]::NaN }; Id = 'InvalidNumber' }
        @{ Value = '1,5'; Id = 'InvalidNumber' }
    ) {
        $atom | Set-QdfLabel x $Value -ErrorVariable failures -ErrorAction SilentlyContinue | Should -BeNullOrEmpty
        $failures.FullyQualifiedErrorId | Should -BeLike "$Id,*"
    }

    It 'refuses a name that files use for something else' {
        { $atom | Set-QdfLabel charge 1 } | Should -Throw -ErrorId 'InvalidInput,*'
    }

    It 'drops the forces of an energy that it replaces, unless they are to be kept' {
        ($atom | Set-QdfLabel Energy 1 -WarningVariable warnings -WarningAction SilentlyContinue).Forces |
            Should -BeNullOrEmpty
        "$warnings" | Should -BeLike '*-KeepForces*'
        $kept = $atom | Set-QdfLabel shifted 1 -Unit meV -KeepForces
        $kept.EnergyLabel, $kept.Forces[0].X | Should -Be shifted, 500
        { $atom | Set-QdfLabel shifted 1 -KeepForces -ErrorAction Stop } | Should -Throw -ErrorId 'MixedUnits,*'
    }
}
