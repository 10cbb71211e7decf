# Made the files in version2 from its two YAML files. Once released they stand for users' files, and must not be made
# again.
param([Parameter(Mandatory)] [string] $Module)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module $Module
Push-Location "$PSScriptRoot/version2"
try {
    $waters = Import-QdfDataset waters.extxyz
    $waters | Start-QdfTraining -Config config.yaml | Export-QdfModel Polar.safetensors
    $waters | Start-QdfTraining -Preset Pair -Dimension 8 -HkDimension 4 -Epochs 3 -GeometryNoise 0.02 |
        Export-QdfModel Pair.safetensors
    $null = $waters | Start-QdfTraining -Config config.yaml -RunPath unfinished -TimeLimit ([timespan]::FromTicks(1))
    Start-QdfSweep sweep.yaml -RunPath sweep | Select-Object Name, ValidationMae, DataId | Export-Csv sweep.csv
    Remove-Item sweep/*/trial.log

    foreach ($name in 'Pair', 'Polar') {
        $waters[-5..-1] | Invoke-QdfPrediction -Model "$name.safetensors" -Forces:($name -eq 'Polar') |
            Select-Object Value, Uncertainty, ForceMae | Export-Csv "$name.csv"
    }
}
finally {
    Pop-Location
}
