BeforeAll { . "$PSScriptRoot/Setup.ps1" }

Describe 'SMILES' {
    It 'gives molecules in order, and an error for a bad one' {
        $null = Get-ToolOrSkip obabel
        $smiles = 'CCO', 'C1CC', '[CH3] methyl'
        $molecules = Import-QdfDataset -Smiles $smiles -ErrorVariable failures -ErrorAction SilentlyContinue 3> $null
        $molecules.Id | Should -Be CCO, methyl
        $molecules.Formula | Should -Be C2H6O, CH3
        $failures.FullyQualifiedErrorId | Should -BeLike 'InvalidSmiles,*'

        # As a job returns them.
        $copies = $molecules | ConvertTo-CliXml -Depth 1 | ConvertFrom-CliXml
        $copies | Export-QdfDataset "$TestDrive/copies.xyz"
        (Import-QdfDataset "$TestDrive/copies.xyz" 3> $null)[1].Multiplicity | Should -Be 2
    }

    It 'gives the anti and the gauche conformer of butane, and methane once' {
        $null = Get-ToolOrSkip obabel
        $molecules = Import-QdfDataset -Smiles 'CCCC butane', C -Conformers 2
        $molecules.Id | Should -Be butane/1, butane/2, C/1
        $molecules[0, 1] | ForEach-Object { [Math]::Round($_.Atoms[0].Position.DistanceTo($_.Atoms[3].Position), 1) } |
            Should -Be 3.9, 3.1
    }

    It 'reads a table with the columns that are named' {
        $null = Get-ToolOrSkip obabel
        Set-Content "$TestDrive/table.csv" 'code,structure,energy', 'w1,O,-1.5'
        $water = Import-QdfDataset "$TestDrive/table.csv" -SmilesColumn structure -IdColumn code -Unit eV
        $water.Id, $water.Formula, $water.Properties.energy, $water.Units.energy | Should -Be w1, H2O, -1.5, eV
    }

    It 'hints at -Smiles for a path such as <_>' -ForEach 'CCO', 'F/C=C/F', '[NH4+]' {
        { Import-QdfDataset $_ -ErrorAction Stop } |
            Should -Throw -ErrorId 'PathNotFound,*' -ExpectedMessage '*-Smiles*'
    }
}
