# Made the files in general: a model of that preset with a solvent. Once released they must not be made again.
param([Parameter(Mandatory)] [string] $Module)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module $Module
$folder = New-Item -ItemType Directory "$PSScriptRoot/general" -Force
$waters = Import-QdfDataset "$PSScriptRoot/version2/waters.extxyz"
$gas = $waters | Start-QdfTraining -Preset General -Dimension 8 -Channels 4 -Rounds 2 -Epochs 5
$head = $waters | Start-QdfTraining -InitialModel $gas -Head Brine -Permittivity 60 -Epochs 5
$gas | Export-QdfModel "$folder/model.safetensors" -Head $head -Force
@{}, @{ Solvent = 'Brine' } |
    ForEach-Object { $waters[-5..-1] | Invoke-QdfPrediction -Model "$folder/model.safetensors" -Forces @_ } |
    Select-Object Value, Uncertainty, ForceMae | Export-Csv "$folder/predictions.csv"
