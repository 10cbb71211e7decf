# Writes the parts of the built module that follow from its compiled cmdlets.
param([Parameter(Mandatory)] [string] $Backend)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"
. "$PSScriptRoot/help/Maml.ps1"

function Format-Names([string[]] $Names) {
    "@($(($Names | Where-Object Length | Sort-Object | ForEach-Object { "'$_'" }) -join ', '))"
}

$module = Import-Module (Join-Path $ModuleFolder 'QdfPowerShell.psm1') -PassThru
$assembly = [System.Reflection.AssemblyName]::GetAssemblyName((Join-Path $ModuleFolder 'bin/QdfPowerShell.dll'))
$formats = Get-ChildItem -LiteralPath $ModuleFolder -Recurse -Filter '*.Format.ps1xml' |
    ForEach-Object { "formats/$($_.Name)" }

# The label goes into the package's version and file name, and keeps 3 GB from being installed unasked.
$label = $Backend -eq 'Cuda' ? 'cuda' : ''

# Cmdlets listed by name let PowerShell load the module when one is first called.
Get-Content -LiteralPath (Join-Path $RepositoryRoot 'module/QdfPowerShell.psd1') |
    Where-Object { -not $_.StartsWith('#') } |
    ForEach-Object {
        $_ -replace '(?<=ModuleVersion += ).*', "'$($assembly.Version.ToString(3))'" `
            -replace '(?<=Prerelease += ).*', "'$label'" `
            -replace '(?<=CmdletsToExport += ).*', (Format-Names $module.ExportedCmdlets.Keys) `
            -replace '(?<=FormatsToProcess += ).*', (Format-Names $formats)
    } |
    Set-Content -LiteralPath $ModuleManifest

$docs = Join-Path $RepositoryRoot 'docs'
$help = [System.IO.Directory]::CreateDirectory((Join-Path $ModuleFolder 'en-US')).FullName

# Get-Command adds the dynamic parameters.
$cmdlets = $module.ExportedCmdlets.Keys | ForEach-Object { Get-Command $_ }
ConvertTo-Maml $cmdlets (Join-Path $docs 'cmdlets') |
    Set-Content -LiteralPath (Join-Path $help 'QdfPowerShell.dll-Help.xml')
ConvertTo-AboutTopic (Join-Path $docs 'about_QdfPowerShell.md') |
    Set-Content -LiteralPath (Join-Path $help 'about_QdfPowerShell.help.txt')
