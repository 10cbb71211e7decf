# Runs the xUnit projects and the Pester files. The last line is "N passed, N failed".
param([string] $Backend, [string[]] $Pester)

. "$PSScriptRoot/../Common.ps1"
. "$PSScriptRoot/../TestResults.ps1"

$results = New-EmptyFolder (Join-Path $OutputFolder 'test-results')

# The test processes run in other folders.
if ($env:QDF_DATA) { $env:QDF_DATA = [System.IO.Path]::GetFullPath($env:QDF_DATA, $PWD.ProviderPath) }

$tests = Join-Path $RepositoryRoot 'tests'
$suites = [System.Collections.Generic.List[hashtable]]::new()
if (-not $Pester) {
    foreach ($project in Get-ChildItem -LiteralPath $tests -Directory -Filter '*.Tests') {
        $report = Join-Path $results "$($project.Name).trx"
        dotnet test $project.FullName --nologo --verbosity quiet "-p:QdfBackend=$Backend" `
            --logger 'console;verbosity=minimal' --logger "trx;LogFileName=$report"
        $suites.Add((Measure-Suite $project.Name $report $LASTEXITCODE))
    }
}

$report = Join-Path $results 'Pester.json'
$files = @(Get-PesterFile $tests $Pester)
Invoke-Pwsh -File "$PSScriptRoot/../pester/Invoke-Suite.ps1" -ResultPath $report @files
$suites.Add((Measure-Suite 'Pester' $report $LASTEXITCODE))
exit (Write-Total $suites)
