# Runs the benchmarks against the built module, and writes output/benchmark.json.
param([string] $Backend, [string[]] $Part)

. "$PSScriptRoot/../Common.ps1"

$project = Join-Path $RepositoryRoot 'tests/Qdf.Benchmarks'
dotnet run --project $project --configuration Release "--property:QdfBackend=$Backend" -- `
    $ModuleFolder $PwshPath (Join-Path $OutputFolder 'benchmark.json') @($Part -split ',' | Where-Object Length)
Assert-ExitCode 'The benchmark'
