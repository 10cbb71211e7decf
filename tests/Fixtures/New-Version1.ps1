# Makes the files in version1 from its config.yaml, with the module that ./build.ps1 built.
# Once version 1 is released they stand for users' files, and must not be made again.
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../../output/QdfPowerShell/QdfPowerShell.psd1"
Push-Location "$PSScriptRoot/version1"
try {
    Remove-Item * -Exclude config.yaml -Recurse

    # Made-up triatomics, with a made-up energy.
    0..19 | ForEach-Object {
        $bond = 0.9 + $_ / 128
        "3`nid=m$_ Energy=$($bond * $bond - 6 - $_ % 2)`n$(('C', 'O')[$_ % 2]) 0 0 0`nH $bond 0 0`nH -0.25 0.9 0"
    } | Set-Content molecules.xyz
    $molecules = Import-QdfDataset molecules.xyz -Unit eV

    $predictions = foreach ($preset in 'Pair', 'Paper', 'Reference', 'Gcn') {
        $layers = $preset -eq 'Pair' ? @{} : @{ FunctionalLayers = 2 }
        $model = $molecules | Start-QdfTraining -Config config.yaml -Preset $preset @layers -WarningAction Ignore
        $model | Export-QdfModel "$preset.safetensors"
        $molecules[0..1] | Invoke-QdfPrediction -Model $model -WarningAction Ignore |
            Select-Object @{ Name = 'Preset'; Expression = { $preset } }, Id,
                @{ Name = 'Value'; Expression = { "$($_.Value)" } }
    }
    $predictions | Export-Csv predictions.csv

    # The shortest time limit ends the run after one step, in the middle of an epoch.
    $null = $molecules |
        Start-QdfTraining -Config config.yaml -RunPath run -TimeLimit ([timespan]::FromTicks(1)) -WarningAction Ignore
}
finally {
    Pop-Location
}
