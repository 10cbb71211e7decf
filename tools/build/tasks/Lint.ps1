# Checks every source file, and fails at the end if any check did.
param([string] $Backend)

. "$PSScriptRoot/../Common.ps1"

$failures = [System.Collections.Generic.List[string]]::new()
$sources = Get-ChildItem -LiteralPath $RepositoryRoot -Force | Where-Object Name -NotIn '.git', 'output' |
    Get-ChildItem -File -Recurse -Force |
    Where-Object { $_.FullName.Substring($RepositoryRoot.Length) -notmatch '[\\/](bin|obj)[\\/]' }

function Invoke-Check([string] $Program, [string[]] $Arguments) {
    if (-not (Get-Command $Program -CommandType Application -ErrorAction Ignore)) {
        Write-Warning "$Program is not installed, so its check did not run."
        return
    }
    Write-Host "$Program $($Arguments[0])"
    & $Program @Arguments
    if ($LASTEXITCODE -ne 0) { $failures.Add("$Program $($Arguments[0])") }
}

foreach ($script in $sources | Where-Object Extension -In '.ps1', '.psm1', '.psd1') {
    $problems = $null
    $null = [System.Management.Automation.Language.Parser]::ParseFile($script.FullName, [ref] $null, [ref] $problems)
    foreach ($problem in $problems) {
        Write-Host "$($script.FullName)($($problem.Extent.StartLineNumber)): $($problem.Message)"
    }
    if ($problems) { $failures.Add($script.Name) }
}

# CSharpier leaves long strings and comments as they are, and nothing formats the scripts.
$longLines = $sources | Where-Object Extension -In '.cs', '.ps1', '.psm1', '.psd1', '.sh' | Select-String '^.{121}'
foreach ($line in $longLines) { Write-Host "$($line.Path)($($line.LineNumber)): The line passes 120 characters." }
if ($longLines) { $failures.Add('long lines') }

$shell = @($sources | Where-Object { $_.Extension -eq '.sh' -or $_.Directory.Name -in '.ci', 'slurm' })
$python = @($sources | Where-Object Extension -EQ '.py')
$shared = @($python | Where-Object { $_.Directory.Name -eq 'common' })

# Folder by folder, since two may hold scripts of one name. Installed libraries are left out, so that the result does
# not depend on the machine.
foreach ($folder in $python | Where-Object { $_ -notin $shared } | Group-Object DirectoryName) {
    Invoke-Check mypy @(
        '--strict', '--no-site-packages', '--ignore-missing-imports', '--allow-subclassing-any'
        '--cache-dir', (Join-Path $OutputFolder 'mypy')
        $folder.Group.FullName
        $shared | Where-Object Name -NotIn $folder.Group.Name | ForEach-Object FullName
    )
}
Invoke-Check flake8 @('--max-line-length=120'; $python.FullName)
Invoke-Check shellcheck @('--external-sources'; $shell.FullName)

# The build runs the analyzers, with warnings as errors.
$solution = Join-Path $RepositoryRoot 'QdfPowerShell.sln'
Invoke-Check dotnet 'build', $solution, '--configuration', 'Release', '--nologo', '--verbosity', 'quiet',
    "-p:QdfBackend=$Backend"
Invoke-Check dotnet 'tool', 'exec', 'csharpier', '--', 'check', $RepositoryRoot

if ($failures) { throw "Lint failed: $($failures -join ', ')." }
Write-Host 'Lint passed.'
