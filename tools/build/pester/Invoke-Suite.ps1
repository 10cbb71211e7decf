# Runs Pester files in this process and writes the counts to a JSON file.
param(
    [Parameter(Mandatory)] [string] $ResultPath,
    [Parameter(Mandatory, ValueFromRemainingArguments)] [string[]] $Path
)

function Import-Pester {
    $project = Join-Path $PSScriptRoot 'Pester.csproj'
    $assets = Join-Path $PSScriptRoot 'obj/project.assets.json'
    $version = ([xml](Get-Content -LiteralPath $project -Raw)).Project.PropertyGroup.PesterVersion
    $find = {
        if (-not (Test-Path -LiteralPath $assets)) { return }
        (Get-Content -LiteralPath $assets -Raw | ConvertFrom-Json -AsHashtable).packageFolders.Keys |
            Join-Path -ChildPath "pester/$version/tools/Pester.psd1" |
            Where-Object { Test-Path -LiteralPath $_ } |
            Select-Object -First 1
    }
    if (-not (& $find)) { dotnet restore $project --verbosity quiet }
    Import-Module (& $find) -Global -ErrorAction Stop
}

Import-Pester
$configuration = New-PesterConfiguration
$configuration.Run.Path = $Path
$configuration.Run.PassThru = $true
$configuration.Output.Verbosity = 'Detailed'
$result = Invoke-Pester -Configuration $configuration

@{
    Passed  = $result.PassedCount
    Failed  = $result.FailedCount + $result.FailedBlocksCount + $result.FailedContainersCount
    Skipped = $result.SkippedCount
} | ConvertTo-Json | Set-Content -LiteralPath $ResultPath
