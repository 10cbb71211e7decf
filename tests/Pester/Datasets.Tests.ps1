BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
}

Describe 'Import-QdfDataset qm9' {
    It 'gives every molecule, with the energies of the QDF authors' {
        $theirs = Import-QdfDataset (Get-QdfDataOrSkip 'QM9under14atoms_atomizationenergy_eV/test.txt')
        $ours = @{}
        foreach ($molecule in Import-QdfDataset qm9 -WarningAction SilentlyContinue -ErrorAction Stop) {
            $ours[$molecule.Id] = $molecule
        }

        # The subset that the benchmarks use, or the published archive.
        $ours.Count | Should -BeIn 119041, 130831
        $differences = foreach ($molecule in $theirs.Where({ $ours.ContainsKey($_.Id) })) {
            [Math]::Abs($ours[$molecule.Id].Properties['AtomizationEnergy'] - @($molecule.Properties.Values)[0])
        }
        $differences.Count | Should -BeGreaterThan 1300
        ($differences | Measure-Object -Maximum).Maximum | Should -BeLessThan 1e-5
    }

    It 'says how to supply the files when no host answers' {
        $data, $cache = $env:QDF_DATA, $env:QDF_CACHE
        try {
            $env:QDF_DATA, $env:QDF_CACHE = $null, "$TestDrive/cache"
            { Import-QdfDataset qm9 -ErrorAction Stop } |
                Should -Throw -ErrorId 'DownloadFailed,*' -ExpectedMessage '*by hand*QDF_DATA*'
            Get-ChildItem "$TestDrive/cache" -File -Recurse -Force | Should -BeNullOrEmpty
        }
        finally {
            $env:QDF_DATA, $env:QDF_CACHE = $data, $cache
        }
    }
}
