BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    $water = "3`nenergy=-1.5`nO 0 0 0.123456789`nH 0 0.75 -0.5`nH 0 -0.75 -0.5"
    $folder = Join-Path $TestDrive 'run [1] x'
    $null = [System.IO.Directory]::CreateDirectory($folder)
    'a', 'b [2]' | ForEach-Object { Set-Content -LiteralPath "$folder/$_.xyz" $water }
    $molecules = Import-QdfDataset sample | Select-Object -First 20
    Push-Location $TestDrive
}

AfterAll { Pop-Location }

Describe 'Import-QdfDataset' {
    It 'reads <Way> with brackets and spaces in the path' -ForEach @(
        @{ Way = 'a folder'; Read = { Import-QdfDataset 'run [1] x' } }
        @{ Way = 'a wildcard'; Read = { Import-QdfDataset 'run [1] x/*.xyz' } }
        @{ Way = 'a drive'; Read = { Import-QdfDataset 'TestDrive:/run*/*.xyz' } }
        @{ Way = 'literal paths'; Read = { Import-QdfDataset -LiteralPath "$folder/a.xyz", "$folder/b [2].xyz" } }
        @{ Way = 'piped files'; Read = { Get-ChildItem -LiteralPath $folder | Import-QdfDataset } }
        @{ Way = 'piped text'; Read = { "$folder/a.xyz", "$folder/b [2].xyz" | Import-QdfDataset } }
    ) {
        (& $Read).Id | Should -Be 'a', 'b [2]'
    }

    It 'goes on after an error unless told to stop' {
        Set-Content bad.xyz "1`n`nXx 0 0 0`n$water"
        $read = Import-QdfDataset absent.xyz, Env:PATH, bad.xyz -ErrorVariable problems -ErrorAction SilentlyContinue
        $read.Formula | Should -Be 'H2O'
        $problems.FullyQualifiedErrorId -replace ',.*' | Should -Be 'PathNotFound', 'InvalidPath', 'UnknownElement'
        { Import-QdfDataset bad.xyz -ErrorAction Stop } | Should -Throw '*bad.xyz, line 3*' -ErrorId 'UnknownElement,*'
    }

    It 'joins labels, states their unit and shows them' {
        Set-Content labels.csv "id;gap`na;7,5`nb [2];8" -Encoding Unicode
        $first = (Import-QdfDataset $folder -LabelPath labels.csv -Property gap -Unit ev)[0]
        $first.Properties.Gap, $first.Units['GAP'] | Should -Be 7.5, 'eV'
        $first | Out-String -Width 120 | Should -Match 'a +H2O +3 +gap=7.5 eV'
        $first.Atoms | Out-String | Should -Match 'O +0.00000 +0.00000 +0.12346'
        ($first | ConvertTo-Csv | ConvertFrom-Csv).Properties | Should -Be 'gap=7.5'
    }

    It 'selects by atom count' {
        (Import-QdfDataset sample -MinAtoms 9 -MaxAtoms 10).AtomCount | Sort-Object -Unique | Should -Be 9, 10
    }

    It 'completes <Line>' -ForEach @(
        @{ Line = 'Import-QdfDataset sam'; Expected = 'sample' }
        @{ Line = 'Import-QdfDataset labels.c'; Expected = '*labels.csv' }
        @{ Line = 'Import-QdfDataset x -Unit kc'; Expected = 'kcal/mol' }
    ) {
        Set-Content labels.csv ''
        (TabExpansion2 $Line $Line.Length).CompletionMatches[0].CompletionText | Should -BeLike $Expected
    }
}

Describe 'Split-QdfDataset and Export-QdfDataset' {
    It 'keeps splits, labels and units in <_>' -ForEach 'out [1].xyz', 'out-folder' {
        $molecules | Split-QdfDataset -Seed 3 -TestSize 5 | Export-QdfDataset $_
        $back = Import-QdfDataset $_ | Sort-Object Id
        ($back | Group-Object Split).ForEach('Count') | Should -Be 13, 2, 5
        $back.Properties.Homo | Should -Be $molecules.Properties.Homo
        $back[0].Units.Homo | Should -Be 'eV'
    }

    It 'splits by size' {
        $split = $molecules | Split-QdfDataset -MaxTrainAtoms 11
        ($split | Where-Object Split -EQ Test).Id | Should -Be ($molecules | Where-Object AtomCount -GT 11).Id
    }

    It 'replaces a file only with -Force, and never with -WhatIf' {
        Set-Content kept.xyz 'old'
        { $molecules | Export-QdfDataset kept.xyz } | Should -Throw -ErrorId 'FileExists,*'
        $molecules | Export-QdfDataset kept.xyz -Force -WhatIf
        Get-Content kept.xyz | Should -Be 'old'
        ($molecules | Export-QdfDataset kept.xyz -Force -PassThru | Import-QdfDataset).Count | Should -Be 20
    }

    It 'takes molecules serialised to depth <_> without losing a digit' -ForEach 1, 3 {
        $original = Import-QdfDataset "$folder/a.xyz" -Unit eV | Split-QdfDataset
        $copy = [System.Management.Automation.PSSerializer]::Deserialize(
            [System.Management.Automation.PSSerializer]::Serialize($original, $_)
        )
        $back = $copy | Export-QdfDataset copy.xyz -Force -PassThru | Import-QdfDataset
        $back.Atoms[0].Z, $back.Properties.energy, $back.Units.energy, "$($back.Split)" |
            Should -Be 0.123456789, -1.5, 'eV', 'Train'
    }
}

Describe 'Results' {
    It 'keeps the flags of a result that a job returned' {
        $copy = $molecules[0] | Select-Object *, @{ Name = 'Flags'; Expression = { 'Unusual' } }
        $copy | Export-QdfDataset flagged.xyz
        (Import-QdfDataset flagged.xyz).TextProperties.flags | Should -Be Unusual
    }
}

Describe 'Other programs' {
    It 'exchanges files with ASE' {
        $python = Get-PythonOrSkip ase
        $molecules | Export-QdfDataset ours.xyz
        $seen = & $python -c @'
import json, ase, ase.io
from ase.calculators.singlepoint import SinglePointCalculator
info = {'name': 'my acid', 'gap': 7.5, 'tags': [1, 2]}
a = ase.Atoms('HCl', [(0, 0, 0), (0.1, 0.2, 1.25)], cell=[9, 9, 9], info=info)
a.calc = SinglePointCalculator(a, energy=-2.25, forces=[(1, 2, 3), (4, 5, 6)])
b = a.copy()
b.pbc = True
b.cell = [(4, 0, 0), (1, 5, 0), (0, 2, 6)]
b.calc = SinglePointCalculator(b, energy=-2, stress=[1, 2, 3, 4, 5, 6])
ase.io.write('ase.xyz', [a, b])
print(json.dumps([
    {'id': m.info['id'], 'homo': m.info['Homo'], 'z': m.positions[-1, 2], 'count': len(m)}
    for m in ase.io.read('ours.xyz', ':')
]))
'@ | ConvertFrom-Json
        $seen.id | Should -Be $molecules.Id
        $seen.homo | Should -Be $molecules.Properties.Homo
        $seen.z | Should -Be $molecules.ForEach{ $_.Atoms[-1].Z }

        $acid, $crystal = Import-QdfDataset ase.xyz -ErrorAction Stop
        $acid.Id, "$($acid.Atoms[1])", $acid.Properties.energy, $acid.Properties.gap |
            Should -Be 'my acid', 'Cl 0.1 0.2 1.25', -2.25, 7.5
        "$($acid.Forces)", "$($crystal.Stress)", "$($crystal.Cell.B)" |
            Should -Be '(1, 2, 3) (4, 5, 6)', '1 6 5 6 2 4 5 4 3', '(1, 5, 0)'

        $acid, $crystal | Export-QdfDataset back.xyz
        $code = 'import ase.io; a, b = ase.io.read("back.xyz", ":"); ' +
            'print(*a.get_forces()[1], *b.get_stress(), *b.cell[2], *b.pbc)'
        $code | & (Get-PythonOrSkip ase) - | Should -Be '4.0 5.0 6.0 1.0 2.0 3.0 4.0 5.0 6.0 0.0 2.0 6.0 True True True'
    }

    It 'reads a database of ASE, whose native library is in the module' {
        'import ase, ase.db; ase.db.connect("set.db").write(ase.Atoms("He"), gap=2.5)' | & (Get-PythonOrSkip ase) -
        $helium = Import-QdfDataset set.db -ErrorAction Stop
        $helium.Id, $helium.Formula, $helium.Properties.gap | Should -Be set, He, 2.5
    }

    It 'reads <Name> from Open Babel' -ForEach @(
        @{ Name = 'v2000.sdf'; Options = @() }
        @{ Name = 'v3000.sdf'; Options = @('-x3') }
        @{ Name = 'babel.xyz'; Options = @() }
    ) {
        $obabel = Get-ToolOrSkip obabel
        $molecules | Export-QdfDataset source.xyz -Force
        & $obabel source.xyz -O $Name --title '' --property score 2.5 @Options 2>$null
        $read = Import-QdfDataset $Name -ErrorAction Stop -WarningAction SilentlyContinue
        $read.Formula | Should -Be $molecules.Formula
        $expected = $molecules.Atoms.Position
        $actual = $read.Atoms.Position
        (0..($expected.Count - 1) | ForEach-Object { $actual[$_].DistanceTo($expected[$_]) } |
            Measure-Object -Maximum).Maximum | Should -BeLessThan 1e-4
        if ($Name -like '*.sdf') { $read[-1].Properties.score | Should -Be 2.5 }
    }

    It 'warns of the 2D ion that Open Babel draws' {
        & (Get-ToolOrSkip obabel) '-:CC(=O)[O-]' --gen2d -O ion.mol 2>$null
        (Import-QdfDataset ion.mol -WarningVariable warnings -WarningAction SilentlyContinue).Charge | Should -Be -1
        "$warnings" | Should -BeLike '*2D structure*'
    }
}
