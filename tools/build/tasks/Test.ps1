# Runs the xUnit projects and the Pester files. The last line is "N passed, N failed".
param([string] $Backend, [string[]] $Pester)

. "$PSScriptRoot/../Common.ps1"
. "$PSScriptRoot/../TestResults.ps1"

$results = New-EmptyFolder (Join-Path $OutputFolder 'test-results')

# The test processes run in other folders.
if ($env:QDF_DATA) { $env:QDF_DATA = [System.IO.Path]::GetFullPath($env:QDF_DATA, $PWD.ProviderPath) }

$tests = Join-Path $RepositoryRoot 'tests'
$pesterReport = Join-Path $results 'Pester.json'
$arguments = @(
    $PwshArguments
    '-File', "$PSScriptRoot/../pester/Invoke-Suite.ps1", '-ResultPath', $pesterReport
    Get-PesterFile $tests $Pester
)

# Pester keeps to one core, so it runs beside xUnit. The job gives its lines, and then its exit code.
$pesterRun = Start-ThreadJob {
    & $using:PwshExecutable @using:arguments 2>&1 | ForEach-Object ToString
    $LASTEXITCODE
}

$suites = [System.Collections.Generic.List[hashtable]]::new()
if (-not $Pester) {
    foreach ($project in Get-ChildItem -LiteralPath $tests -Directory -Filter '*.Tests') {
        $report = Join-Path $results "$($project.Name).trx"
        dotnet test $project.FullName --nologo --verbosity quiet "-p:QdfBackend=$Backend" `
            --logger 'console;verbosity=minimal' --logger "trx;LogFileName=$report" `
            -- "xUnit.MaxParallelThreads=$([Math]::Max(1, [Environment]::ProcessorCount - 1))"
        $suites.Add((Measure-Suite $project.Name $report $LASTEXITCODE))
    }
}

$pesterRun | Receive-Job -Wait -AutoRemoveJob -ErrorAction Continue |
    ForEach-Object {
        if ($_ -is [int]) { $suites.Add((Measure-Suite 'Pester' $pesterReport $_)) } else { Write-Host $_ }
    }
exit (Write-Total $suites)
