# Runs one trial of a sweep in this process. Start-QdfSweep starts it, here or on a compute node.
param([Parameter(Mandatory)] [string] $TrialPath)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
$PSStyle.OutputRendering = 'PlainText'

Import-Module ([System.IO.Path]::Combine($PSScriptRoot, '..', 'QdfPowerShell.psm1'))
[Console]::WriteLine("$([DateTimeOffset]::Now.ToString('u')) Process $PID on $([Environment]::MachineName)")
try {
    $run = Start-QdfSweep -TrialPath $TrialPath -Verbose
}
catch {
    [Console]::WriteLine("$($_.FullyQualifiedErrorId): $_")
    exit 1
}
exit ($run.State -eq 'Finished' ? 0 : 2)
