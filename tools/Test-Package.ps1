<#
.SYNOPSIS
Installs output/package as a new user would, into an empty home, and uses it there. Run ./build.ps1 Package first.
#>
$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/build/Common.ps1"

$install = {
    $ErrorActionPreference = 'Stop'
    $ProgressPreference = 'SilentlyContinue'
    $repository = "Qdf$PID"
    Register-PSResourceRepository -Name $repository -Uri (Join-Path $PWD 'package') -Trusted
    try {
        $package = @{ Name = 'QdfPowerShell'; Repository = $repository; Prerelease = $true }

        # Windows takes the user's module folder from the registry, so Install-PSResource would reach the real one.
        if ($IsWindows) { Save-PSResource @package -Path (New-Item Modules -ItemType Directory) }
        else { Install-PSResource @package }
    }
    finally {
        Unregister-PSResourceRepository -Name $repository
    }
}

$use = {
    $ErrorActionPreference = 'Stop'
    $ProgressPreference = 'SilentlyContinue'
    function Assert-True([bool] $Condition, [string] $Claim) {
        if (-not $Condition) { throw "Not true: $Claim." }
        "ok: $Claim"
    }

    $molecules = Import-QdfDataset sample -MaxAtoms 10
    $base = (Get-Module QdfPowerShell).ModuleBase
    Assert-True $base.Contains((Split-Path $PWD -Leaf)) 'the installed module loads by itself'
    $notices = Get-Content (Join-Path $base 'THIRD-PARTY-NOTICES.txt') -Raw
    Assert-True ($notices -match 'libtorch') 'it has third-party notices'
    Assert-True (@((Get-Help Start-QdfTraining).examples.example).Count -gt 1) 'it has help'

    $model = $molecules | Start-QdfTraining -Target AtomizationEnergy -Epochs 10 -Threads 1 -Seed 1
    $mae = ($molecules | Invoke-QdfPrediction -Model $model | Measure-QdfPrediction -Unit eV).Mae
    Assert-True ($mae -lt 1) "it trains on the sample (MAE $mae eV)"

    $model | Export-QdfPlot -Path curve.png
    Assert-True ((Get-Item curve.png).Length -gt 5KB) 'it plots'

    # Ethanol's experimental atomization energy at 0 K is about 33 eV.
    $energy = (Invoke-QdfPrediction ethanol.xyz -Unit eV).Value
    Assert-True ([Math]::Abs($energy + 33) -lt 0.5) "the shipped model predicts ethanol ($energy eV)"
}

$cleanHome = [System.IO.Directory]::CreateTempSubdirectory('qdf-home-').FullName
try {
    Copy-Item -LiteralPath (Join-Path $OutputFolder 'package') $cleanHome -Recurse
    Copy-Item -LiteralPath (Join-Path $RepositoryRoot 'tests/Pester/Fixtures/Help/ethanol.xyz') $cleanHome
    foreach ($step in $install, $use) {
        $start = [System.Diagnostics.ProcessStartInfo]::new(
            $PwshExecutable, [string[]] @($PwshArguments; '-Command'; "$step")
        )
        $start.WorkingDirectory = $cleanHome
        @($start.Environment.Keys) -match '^(QDF_|XDG_|NUGET_)' |
            ForEach-Object { $null = $start.Environment.Remove($_) }
        $start.Environment['HOME'] = $cleanHome
        $start.Environment['PSModulePath'] = Join-Path $cleanHome 'Modules'
        $process = [System.Diagnostics.Process]::Start($start)
        $process.WaitForExit()
        if ($process.ExitCode -ne 0) { throw 'The installed package does not work.' }
    }
}
finally {
    Remove-Item -LiteralPath $cleanHome -Recurse -Force
}
