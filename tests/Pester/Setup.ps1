# Every Pester file starts with: BeforeAll { . "$PSScriptRoot/Setup.ps1" }
. "$PSScriptRoot/../../tools/build/Common.ps1"

# Tests leave the user's cache alone and never reach the real download hosts.
$env:QDF_CACHE = Join-Path $OutputFolder 'test-cache'
$env:QDF_MIRROR = 'http://127.0.0.1:1/'
$ProgressPreference = 'SilentlyContinue'

Import-Module $ModuleManifest -ErrorAction Stop

# Skips the calling test, with the reason, unless the public data is there. Gives the path of an item in it.
function Get-QdfDataOrSkip([string] $Path = '.') {
    if (-not $env:QDF_DATA) { Set-ItResult -Skipped -Because 'QDF_DATA is not set' }
    [System.IO.Path]::GetFullPath((Join-Path $env:QDF_DATA $Path))
}

# Skips the calling test, with the reason, unless the program is installed. Gives its path.
function Get-ToolOrSkip([string] $Name) {
    $tool = Get-Command $Name -CommandType Application -ErrorAction Ignore | Select-Object -First 1
    if (-not $tool) { Set-ItResult -Skipped -Because "$Name is not installed" }
    $tool.Source
}

# Skips the calling test, with the reason, unless a Python has the module. Gives that Python's path.
function Get-PythonOrSkip([string] $Module) {
    $names = @(if (-not $IsWindows) { '/usr/bin/python3' }; 'python3')
    $hasModule = 'import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))'
    foreach ($python in Get-Command $names -CommandType Application -ErrorAction Ignore) {
        & $python.Source -c $hasModule $Module 2>$null
        if ($LASTEXITCODE -eq 0) { return $python.Source }
    }
    Set-ItResult -Skipped -Because "no Python has the module $Module"
}
