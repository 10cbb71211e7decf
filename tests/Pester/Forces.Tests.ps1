BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $comment = @(
        'Lattice="9 0 0 0 9 0 0 0 9.123456789"', 'Properties=species:S:1:pos:R:3:forces:R:3:q:R:1'
        'energy=-1', 'stress="1 2 3 4 5 6"', 'pbc="T F T"'
    ) -join ' '
    Set-Content "$TestDrive/box.xyz" '2', $comment, 'H 0.25 0 0 0.123456789 0 0 0.5', 'H 8.5 0 0 -0.123456789 0 0 -0.5'
    $boxed = Import-QdfDataset "$TestDrive/box.xyz"
    $boxed | Export-QdfDataset "$TestDrive/original.xyz"
}

Describe 'Forces and cells' {
    It 'survive <Way> with every digit' -ForEach @(
        @{ Way = 'a job'; Copy = { $args[0] | ConvertTo-CliXml -Depth 1 | ConvertFrom-CliXml } }
        @{ Way = 'Export-Clixml'; Copy = { $args[0] | ConvertTo-CliXml -Depth 2 | ConvertFrom-CliXml } }
        @{ Way = 'JSON'; Copy = { $args[0] | ConvertTo-Json -Depth 5 | ConvertFrom-Json } }
        @{ Way = 'Select-Object'; Copy = { $args[0] | Select-Object * } }
    ) {
        & $Copy $boxed | Export-QdfDataset "$TestDrive/copy.xyz" -Force -ErrorAction Stop
        Get-Content "$TestDrive/copy.xyz" | Should -Be (Get-Content "$TestDrive/original.xyz")
    }

    It 'lose their box with -AsMolecule' {
        $hydrogen = Import-QdfDataset "$TestDrive/box.xyz" -AsMolecule -WarningAction SilentlyContinue
        $hydrogen.Cell, $hydrogen.Atoms[1].X, $hydrogen.Forces[0].X | Should -Be $null, -0.5, 0.123456789
    }
}
