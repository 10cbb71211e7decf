# Made the files in release1 from its two YAML files, with the module built at commit e4e3f04.
# They stand for users' files, and must not be made again.
param([Parameter(Mandatory)] [string] $Module)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module $Module
Push-Location "$PSScriptRoot/release1"
try {
    $triatomics = Import-QdfDataset ../version1/molecules.xyz -Unit eV
    $triatomics | Start-QdfTraining -Config config.yaml | Export-QdfModel configured.safetensors
    Start-QdfSweep sweep.yaml -RunPath sweep | Select-Object Name, Rank, ValidationMae, DataId | Export-Csv sweep.csv
    Remove-Item sweep/*/trial.log

    # The shortest time limit ends the run after one step. The same run, left alone, gives the model to compare with.
    $tuning = @{ InitialModel = '../version1/Pair.safetensors'; Epochs = 3; BatchSize = 4; Device = 'cpu'; Threads = 1 }
    $null = $triatomics |
        Start-QdfTraining @tuning -RunPath fine-tuning -TimeLimit ([timespan]::FromTicks(1)) -WarningAction Ignore
    $triatomics | Start-QdfTraining @tuning | Export-QdfModel fine-tuned.safetensors

    Import-QdfDataset sample | Group-Object AtomCount | Select-Object -First 14 | ForEach-Object { $_.Group[-1] } |
        Export-QdfDataset molecules.extxyz
    $molecules = Import-QdfDataset molecules.extxyz
    foreach ($name in 'qm9', 'qm9-orbitals') {
        $molecules | Invoke-QdfPrediction -Model $name | Select-Object Id, Target, Value |
            Export-Csv "$name-predictions.csv"
        $molecules[0, 6, 13] | Get-QdfDescriptor -Model $name | Select-Object Id, Values |
            Export-Csv "$name-descriptors.csv"
    }
}
finally {
    Pop-Location
}
