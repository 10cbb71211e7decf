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

    It 'takes a table with a salt, a metal and a typing error to a table of results' {
        $null = Get-ToolOrSkip obabel
        $rows = 'a,CO,=1+1,2.5', 'salt,[Na+].C(=O)[O-],,3', 'metal,[Fe+2],x,4', 'typo,C(C,y,5', 'b,N,"1, 2",6'
        Set-Content "$TestDrive/in.csv" (@('name,smiles,note,pKa') + $rows)
        $quiet = @{ ErrorAction = 'SilentlyContinue'; WarningAction = 'SilentlyContinue' }
        Import-QdfDataset "$TestDrive/in.csv" -LargestFragment @quiet -ErrorVariable unread |
            Optimize-QdfGeometry @quiet -ErrorVariable refused |
            Invoke-QdfPrediction -Model organic -Unit eV @quiet |
            Export-QdfDataset "$TestDrive/out.csv"
        "$unread", "$refused" -join '|' | Should -BeLike '*line 5*typo*|*metal*'
        $table = Import-Csv "$TestDrive/out.csv"
        $table.Id | Should -Be a, salt, b
        $table.Smiles | Should -Be CO, 'C(=O)[O-]', N
        $table.note | Should -Be "'=1+1", '', '1, 2'
        $table.pKa | Should -Be 2.5, 3, 6
        $table.Charge | Should -Be 0, -1, 0
        $table.BondsChanged | Should -Be False, False, False
        [double] $table[0].'PredictedEnergy (eV)' | Should -BeLessThan -3000
        @($table[0].PSObject.Properties.Name)[0, 1, -1] | Should -Be Id, Smiles, Flags
    }

    It 'hints at -Smiles for a path such as <_>' -ForEach 'CCO', 'F/C=C/F', '[NH4+]' {
        { Import-QdfDataset $_ -ErrorAction Stop } |
            Should -Throw -ErrorId 'PathNotFound,*' -ExpectedMessage '*-Smiles*'
    }
}
