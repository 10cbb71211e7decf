# Counts a suite's results from its report (TRX or JSON). A suite that crashed or ran no test counts as one failure.
function Measure-Suite([string] $Name, [string] $Report, [int] $ExitCode) {
    $suite = @{ Name = $Name; Passed = 0; Failed = 0; Skipped = 0; Problem = '' }
    if (Test-Path -LiteralPath $Report) {
        $text = Get-Content -LiteralPath $Report -Raw
        if ($Report.EndsWith('.trx')) {
            $counters = ([xml] $text).TestRun.ResultSummary.Counters
            $suite.Passed = [int] $counters.passed
            $suite.Failed = [int] $counters.executed - $suite.Passed
            $suite.Skipped = [int] $counters.total - [int] $counters.executed
        }
        else {
            $counts = $text | ConvertFrom-Json
            foreach ($outcome in 'Passed', 'Failed', 'Skipped') { $suite[$outcome] = [int] $counts.$outcome }
        }
    }

    if ($suite.Failed -eq 0 -and ($ExitCode -ne 0 -or $suite.Passed -eq 0)) {
        $suite.Failed = 1
        $suite.Problem = $ExitCode -ne 0 ? "The suite stopped with exit code $ExitCode." : 'The suite ran no test.'
    }
    $suite
}

# Prints each suite's counts and then "N passed, N failed". Gives the exit code.
function Write-Total([hashtable[]] $Suites) {
    foreach ($suite in $Suites) {
        $counts = "passed $($suite.Passed), failed $($suite.Failed), skipped $($suite.Skipped)"
        Write-Host "$($suite.Name): $counts. $($suite.Problem)"
    }
    $failed = ($Suites | Measure-Object Failed -Sum).Sum
    Write-Host "$(($Suites | Measure-Object Passed -Sum).Sum) passed, $failed failed"
    $failed -gt 0 ? 1 : 0
}

# The named files of the Pester suite, or its folder.
function Get-PesterFile([string] $Tests, [string[]] $Name) {
    $Name ? ($Name -split ',' | ForEach-Object { Join-Path $Tests "Pester/$_.Tests.ps1" }) : (Join-Path $Tests 'Pester')
}
