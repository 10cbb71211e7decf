BeforeAll {
    . "$PSScriptRoot/PredictionSetup.ps1"
    $model = New-TinyModel -Target AtomizationEnergy, Homo -Epochs 3
    $predictions = $molecules | Invoke-QdfPrediction -Model $model
    $field = $ethanol | New-QdfField -Model $model -Spacing 0.4 -Threads 1

    function Get-Svg([object[]] $Data, [hashtable] $Options = @{}) {
        $Data | Export-QdfPlot -Path "$TestDrive/plot.svg" -Force @Options
        [xml] (Get-Content "$TestDrive/plot.svg" -Raw)
    }

    function Get-Labels([object[]] $Data, [hashtable] $Options = @{}) {
        (Get-Svg $Data $Options).GetElementsByTagName('text').InnerText.Trim()
    }
}

Describe 'Export-QdfPlot' {
    It 'draws learning curves from models, a panel a target and a series a model' {
        $labels = Get-Labels $model, $model @{ Unit = 'kcal/mol' }
        'AtomizationEnergy', 'Homo', 'Epoch', 'MAE (kcal/mol)', 'Pair', 'Pair, training', 'Pair (2)' |
            ForEach-Object { $labels | Should -Contain $_ }
    }

    It 'draws a panel for each column of a history that has numbers' {
        $rows = 'Run,Epoch,Loss,Drift,Empty', 'a,1,100,-1,', 'a,2,1,1,', 'b,1,5,0,' | ConvertFrom-Csv
        $labels = Get-Labels $rows @{ Series = 'Run' }
        'Loss', 'Drift', 'a', 'b', '50', '-1' | ForEach-Object { $labels | Should -Contain $_ }
        'Run', 'Empty' | ForEach-Object { $labels | Should -Not -Contain $_ }
        Get-Labels $model.History | Should -Contain 'PotentialLoss'
    }

    It 'draws parity from predictions, with the error in the unit of the axes' {
        $labels = Get-Labels ('Target,Value,Reference,Unit', 'E,1,1.1,eV', 'E,2,1.7,eV' | ConvertFrom-Csv) @{
            Unit = 'meV'
            Title = "a < b`a"
        }
        'Reference (meV)', 'Prediction (meV)', 'E: MAE 200, n = 2', '2000', 'a < b' |
            ForEach-Object { $labels | Should -Contain $_ }
    }

    It 'draws the same error by size from predictions and from their measurements' {
        $labels = Get-Labels $predictions @{ Kind = 'ErrorBySize' }
        $labels | Should -Contain 'MAE (eV)'
        Get-Labels ($predictions | Measure-QdfPrediction -ByAtomCount | ConvertTo-Csv | ConvertFrom-Csv) |
            Should -Be $labels
    }

    It 'makes a series of each value of a property' {
        $rows = 'Target,AtomCount,Mae,Unit,Run', 'E,3,1,,first', 'E,4,2,,first', 'E,3,500,,second' | ConvertFrom-Csv
        $labels = Get-Labels $rows @{ Series = 'Run' }
        'first', 'second', 'MAE (unit unknown)', '10', '100' | ForEach-Object { $labels | Should -Contain $_ }
    }

    It 'cuts a field through its heavy atoms, and marks every atom that no other hides' {
        $svg = Get-Svg $field
        $labels = $svg.GetElementsByTagName('text').InnerText.Trim()
        # Two pairs of hydrogens lie above and below the same spot.
        $labels -cmatch '^[CHO]$' | Sort-Object | Join-String | Should -Be 'CCHHHHO'
        $labels | Should -Contain "Electrons / Bohr$([char] 0xB3)"
        $labels | Should -Contain 'Qualitative: the model never saw a density'
        # The first atoms drawn are those nearest to the plane.
        $labels -cmatch '^[CHO]$' | Select-Object -First 3 | Sort-Object | Join-String | Should -Be 'CCO'
        (Get-Labels $field @{ Plane = 4, 5, 6 }) -cmatch '^[CHO]$' | Select-Object -First 3 |
            Join-String | Should -Be 'HHH'
    }

    It 'cuts a molecule that spans no plane' {
        $line = New-Xyz line 'H 0 0 -1.06', 'C 0 0 0', 'N 0 0 1.15'
        Get-Labels ($line | New-QdfField -Model $model -Spacing 0.4 -Threads 1) | Should -Contain 'line (CHN)'
    }

    It 'writes a PNG of the size asked for, whose text is drawn in the embedded font' {
        $first, $second = 'ab', 'ba' | ForEach-Object {
            $model | Export-QdfPlot -Path "$TestDrive/$_.png" -Title $_ -Width 700 -Height 300
            , [System.IO.File]::ReadAllBytes("$TestDrive/$_.png")
        }
        [Convert]::ToHexString($first[1..3 + 16..23]) | Should -Be '504E47000002BC0000012C'
        [Convert]::ToHexString($first) | Should -Not -Be ([Convert]::ToHexString($second))
        (Get-Svg $model).GetElementsByTagName('text').'font-family' | Sort-Object -Unique |
            Should -Be 'Open Sans, Arial, sans-serif'
    }

    It 'overwrites only with -Force, and not with -WhatIf' {
        Set-Content "$TestDrive/kept.png" 'mine'
        { $model | Export-QdfPlot -Path "$TestDrive/kept.png" } | Should -Throw -ErrorId '*Exists,*'
        $model | Export-QdfPlot -Path "$TestDrive/kept.png" -Force -WhatIf
        Get-Content "$TestDrive/kept.png" | Should -Be 'mine'
    }

    It 'refuses <Name>' -ForEach @(
        @{ Name = 'another format'; Id = 'UnknownImageFormat'; Data = { $model }; Options = @{ Path = 'plot.pdf' } }
        @{ Name = 'no input'; Id = 'NothingToPlot'; Data = { } }
        @{
            Name = 'predictions without references'
            Id = 'NothingToPlot'
            Data = { $water | Invoke-QdfPrediction -Model $model }
        }
        @{ Name = 'a molecule'; Id = 'InvalidPlotInput'; Data = { $water } }
        @{ Name = 'mixed input'; Id = 'InvalidPlotInput'; Data = { $model, $field } }
        @{
            Name = 'a kind that does not suit'
            Id = 'InvalidPlotInput'
            Data = { $model }
            Options = @{ Kind = 'Parity' }
        }
        @{
            Name = 'measurements of all sizes'
            Id = 'InvalidPlotInput'
            Data = { $predictions | Measure-QdfPrediction }
        }
        @{
            Name = 'a missing series property'
            Id = 'InvalidPlotInput'
            Data = { $model }
            Options = @{ Series = 'Nothing' }
        }
        @{
            Name = 'a plane through too few atoms'
            Id = 'InvalidPlotInput'
            Data = { $field }
            Options = @{ Plane = 1, 1, 2 }
        }
        @{ Name = 'a field without a model'; Id = 'DensityUnavailable'; Data = { $water | New-QdfField } }
    ) {
        $given = @{ Path = "$TestDrive/refused.png" }
        if ($_.Options) { $_.Options.GetEnumerator() | ForEach-Object { $given[$_.Key] = $_.Value } }
        { & $Data | Export-QdfPlot @given } | Should -Throw -ErrorId "$Id,*"
        $given.Path | Should -Not -Exist
    }
}
