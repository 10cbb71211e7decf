# Runs the benchmarks against the built module, and writes output/benchmark.json.
param([string] $Backend, [string[]] $Part)

. "$PSScriptRoot/../Common.ps1"

dotnet run --project (Join-Path $RepositoryRoot 'tests/Qdf.Benchmarks') --configuration Release "--property:QdfBackend=$Backend" -- `
    $ModuleFolder $PwshPath (Join-Path $OutputFolder 'benchmark.json') @($Part -split ',' | Where-Object Length)
Assert-ExitCode 'The benchmark'
