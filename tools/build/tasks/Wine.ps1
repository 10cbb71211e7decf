# Builds for Windows in output/wine, and runs the tests there under Wine. The last line is "N passed, N failed".
# PowerShell's console host and dotnet test do not run there, so tools/build/wine stands in for both.
param([string] $Backend, [string[]] $Pester)

. "$PSScriptRoot/../Common.ps1"
. "$PSScriptRoot/../Layout.ps1"
. "$PSScriptRoot/../TestResults.ps1"

if (-not (Get-Command wine -CommandType Application -ErrorAction Ignore)) {
    throw "Wine is not installed. Debian's packages are wine and wine64."
}
if (-not $PwshIsTool) {
    throw "Start this task with 'dotnet tool exec powershell', whose package also holds the PowerShell for Windows."
}

$root = Join-Path $OutputFolder 'wine'
$source = Join-Path $root 'source'
function ConvertTo-WinePath([string] $Path) { 'Z:' + $Path.Replace('/', '\') }

# A copy of the source keeps the two platforms' build folders apart.
$files = git -C $RepositoryRoot -c core.quotePath=false ls-files --cached --others --exclude-standard
foreach ($name in $files | Where-Object { Test-Path -LiteralPath "$RepositoryRoot/$_" }) {
    $file = @{ Source = "$RepositoryRoot/$name"; Target = "$source/$name" }
    if (-not (Test-SameFile @file)) { Copy-File @file }
}
$projects = @(if (-not $Pester) { Get-ChildItem -LiteralPath "$source/tests" -Directory -Filter '*.Tests' })
$hostProject = Join-Path $source 'tools/build/wine'
dotnet build $hostProject --nologo --verbosity quiet -p:WithRuntime=true
Assert-ExitCode 'Compiling the host'
dotnet restore "$source/tools/build/pester" --verbosity quiet
foreach ($project in $projects) {
    dotnet build $project.FullName --nologo --verbosity quiet --runtime win-x64 -p:QdfPlatform=win-x64 `
        "-p:QdfBackend=$Backend" -p:UseAppHost=true --output "$source/output/$($project.Name)"
    Assert-ExitCode "Compiling $($project.Name)"
}
Invoke-Pwsh -CommandWithArgs '$env:QdfPlatform = "win-x64"; & $args[0] -Backend $args[1]' "$source/build.ps1" $Backend
Assert-ExitCode 'Building the module'

# .NET for Windows, laid out from its runtime packs, and PowerShell with our host.
$known = dotnet msbuild $hostProject -getProperty:NuGetPackageRoot,BundledNETCoreAppPackageVersion |
    ConvertFrom-Json | ForEach-Object Properties
$version = $known.BundledNETCoreAppPackageVersion
$hostFile = Get-Item -LiteralPath "$hostProject/bin/Release/net10.0/pwsh.dll"
$layout = @(
    foreach ($framework in 'Microsoft.NETCore.App', 'Microsoft.WindowsDesktop.App') {
        $package = "$($framework.ToLowerInvariant()).runtime.win-x64"
        $pack = Join-Path $known.NuGetPackageRoot "$package/$version/runtimes/win-x64"
        'native', 'lib/net10.0' | ForEach-Object { Get-Layout "$pack/$_" "$root/windows/shared/$framework/$version" }
    }
    Get-Layout (Join-Path (Split-Path $PSHOME) 'win') "$root/windows/pwsh" |
        Where-Object { $_.Source.Name -ne 'pwsh.dll' }
    @{ Source = $hostFile; Target = "$root/windows/pwsh/pwsh.dll" }
)
$resolver = $layout.Source | Where-Object Name -EQ 'hostfxr.dll'
$layout += @{ Source = $resolver; Target = "$root/windows/host/fxr/$version/hostfxr.dll" }
Sync-Folder $layout "$root/windows"

# Under Wine 8 the runtime crashes with the four DOTNET_ features below switched on, and OpenMP when it asks about
# affinity.
$environment = @(
    "WINEPREFIX=$root/prefix", 'WINEDEBUG=-all', "DOTNET_ROOT=$(ConvertTo-WinePath "$root/windows")", 'PSModulePath='
    'KMP_AFFINITY=disabled'
    'EnableAVX512', 'EnableWriteXorExecute', 'gcConcurrent', 'TieredPGO' | ForEach-Object { "DOTNET_$_=0" }
    if ($env:QDF_DATA) {
        "QDF_DATA=$(ConvertTo-WinePath ([System.IO.Path]::GetFullPath($env:QDF_DATA, $PWD.ProviderPath)))"
    }
)
env @environment 'WINEDLLOVERRIDES=mscoree,mshtml=' wine winecfg -v win10
Assert-ExitCode 'Setting up Wine'

$results = New-EmptyFolder (Join-Path $root 'test-results')
$suites = [System.Collections.Generic.List[hashtable]]::new()
foreach ($name in $projects | ForEach-Object Name) {
    $hook = "DOTNET_STARTUP_HOOKS=$(ConvertTo-WinePath $hostFile.FullName)"
    $report = ConvertTo-WinePath "$results/$name.json"
    $null | env @environment $hook wine "$source/output/$name/$name.exe" $report | Out-Host
    $suites.Add((Measure-Suite $name "$results/$name.json" $LASTEXITCODE))
}

$paths = "$source/tools/build/pester/Invoke-Suite.ps1", "$results/Pester.json" |
    ForEach-Object { ConvertTo-WinePath $_ }
$files = @(Get-PesterFile "$source/tests" $Pester | ForEach-Object { ConvertTo-WinePath $_ })
$null | env @environment wine "$root/windows/pwsh/pwsh.exe" -File $paths[0] -ResultPath $paths[1] @files | Out-Host
$suites.Add((Measure-Suite 'Pester' "$results/Pester.json" $LASTEXITCODE))
exit (Write-Total $suites)
