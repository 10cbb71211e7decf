# Runs the xUnit projects and the Pester files. The last line is "N passed, N failed".
param([string] $Backend, [string[]] $Pester)

. "$PSScriptRoot/../Common.ps1"
. "$PSScriptRoot/../TestResults.ps1"

$results = New-EmptyFolder (Join-Path $OutputFolder 'test-results')

# The test processes run in other folders.
if ($env:QDF_DATA) { $env:QDF_DATA = [System.IO.Path]::GetFullPath($env:QDF_DATA, $PWD.ProviderPath) }

$tests = Join-Path $RepositoryRoot 'tests'

# Pester keeps to one core, and the tests of sweeps mostly wait, so both run beside xUnit. A job gives its lines, and
# then its exit code.
$pesterRuns = Get-ChildItem -LiteralPath (Get-PesterFile $tests $Pester) -Filter *.Tests.ps1 |
    Group-Object { $_.Name -match '^(Believable|Slurm|StoredWork|Sweep)\.' ? 'Pester-sweeps' : 'Pester' } |
    ForEach-Object {
        $report = Join-Path $results "$($_.Name).json"
        $arguments = @(
            $PwshArguments
            '-File', "$PSScriptRoot/../pester/Invoke-Suite.ps1", '-ResultPath', $report
            $_.Group.FullName
        )
        $job = Start-ThreadJob {
            & $using:PwshExecutable @using:arguments 2>&1 | ForEach-Object ToString
            $LASTEXITCODE
        }
        @{ Name = $_.Name; Report = $report; Job = $job }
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

foreach ($run in $pesterRuns) {
    $run.Job | Receive-Job -Wait -AutoRemoveJob -ErrorAction Continue |
        ForEach-Object {
            if ($_ -is [int]) { $suites.Add((Measure-Suite $run.Name $run.Report $_)) } else { Write-Host $_ }
        }
}
exit (Write-Total $suites)
