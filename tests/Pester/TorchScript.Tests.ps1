BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    function New-Molecule([string] $Id, [string[]] $Atoms, [string] $Keys = '') {
        $path = Join-Path $TestDrive "$Id.xyz"
        Set-Content $path (@("$($Atoms.Count)", "id=$Id $Keys") + $Atoms)
        Import-QdfDataset $path -WarningAction Ignore
    }

    $fixtures = "$PSScriptRoot/Fixtures/TorchScript"
    $file = "$fixtures/springs.pt"
    $springs = Import-QdfModel $file -TorchScript
    $quiet = @{ Model = $springs; WarningAction = 'Ignore' }
    $hydroxide = New-Molecule hydroxide 'O 0 0 0', 'H 1.25 0 0' 'charge=-1 Energy=-7 Energy_unit=eV'
    $water = New-Molecule water 'O 0 0 0', 'H 0.96 0 0', 'H -0.24 0.93 0'
}

Describe 'A TorchScript potential' {
    It 'gives its energy in double precision, its forces and its charges' {
        $prediction = $water, $hydroxide, $water | Invoke-QdfPrediction @quiet -Forces | Select-Object -Index 1

        $springs.Elements | Should -Be 'H', 'O'
        $prediction.Value | Should -Be (-9000 + 5 * 0.25 * 0.25)
        $prediction.Reference | Should -Be -7
        $prediction.Forces.X | Should -Be 2.5, -2.5
        $prediction.Charges | Should -Be -0.5, -0.5
    }

    It 'relaxes a molecule' {
        $oxygen, $first, $second = ($water | Optimize-QdfGeometry @quiet).Atoms.Position
        foreach ($length in $oxygen.DistanceTo($first), $first.DistanceTo($second)) {
            [Math]::Abs($length - 1) | Should -BeLessThan 0.01
        }
    }

    It 'teaches a model of ours, in place of the labels that the molecules had' {
        $ions = 0..29 | ForEach-Object {
            New-Molecule "ion$_" 'O 0 0 0', "H $(0.8 + 0.015 * $_) 0 0" 'charge=-1 Energy=-7 Energy_unit=eV'
        }
        $small = @{ Preset = 'General'; Dimension = 16; Channels = 4; Rounds = 1; Epochs = 40; LearningRate = 0.03 }

        $pupil = $ions | Invoke-QdfPrediction @quiet | Start-QdfTraining @small -Threads 1 -WarningAction Ignore

        $prediction = $hydroxide | Invoke-QdfPrediction -Model $pupil -Forces -WarningAction Ignore
        [Math]::Abs($prediction.Value + 8999.6875) | Should -BeLessThan 0.1
        [Math]::Abs($prediction.Forces[0].X - 2.5) | Should -BeLessThan 0.8
        [Math]::Abs($prediction.Charges[0] + 0.5) | Should -BeLessThan 0.1
    }

    It 'loses only the molecules that it fails on, or lacks an element of' {
        $charged = New-Molecule charged 'O 0 0 0', 'H 1 0 0' 'charge=3'
        $fluoride = New-Molecule fluoride 'F 0 0 0', 'H 1 0 0'

        $results = $hydroxide, $charged, $hydroxide, $fluoride |
            Invoke-QdfPrediction @quiet -ErrorVariable problems -ErrorAction SilentlyContinue

        $results.Id | Should -Be 'hydroxide', 'hydroxide'
        $problems.FullyQualifiedErrorId -replace ',.*' | Should -Be 'TorchScriptFailed', 'ElementNotInModel'
        "$($problems[0])" | Should -BeLike "*'charged'*too highly charged"
    }

    It 'is refused <Case>' -ForEach @(
        @{ Case = 'without the switch'; Step = { Import-QdfModel $file -ErrorAction Stop }; Says = '*is code*' }
        @{ Case = 'as a path'; Step = { $water | Invoke-QdfPrediction -Model $file }; Says = '*is code*' }
        @{ Case = 'to fine-tune'; Step = { $water | Start-QdfTraining -InitialModel $springs }; Says = '*trained*' }
        @{ Case = 'for export'; Step = { $springs | Export-QdfModel TestDrive:/x.safetensors }; Says = '*be saved*' }
        @{ Case = 'for descriptors'; Step = { $water | Get-QdfDescriptor @quiet }; Says = '*descriptors*' }
        @{ Case = 'as a preset'; Step = { $water | Start-QdfTraining -Preset TorchScript }; Says = '*one of*' }
        @{
            Case = 'if it returns no forces'
            Step = { Import-QdfModel "$fixtures/energy-only.pt" -TorchScript -ErrorAction Stop }
            Says = '*must return a tuple*'
        }
        @{
            Case = 'if it is another file'
            Step = { Import-QdfModel "$fixtures/springs.py" -TorchScript -ErrorAction Stop }
            Says = '*torch.jit.save*'
        }
    ) {
        $Step | Should -Throw $Says
    }
}
