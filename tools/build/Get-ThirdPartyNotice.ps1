# Gives the licence text of every package that has a file in the built module.
. "$PSScriptRoot/Common.ps1"

function Format-Heading([string] $Title) { '', ('=' * 100), $Title, ('=' * 100) }

function Read-Json([string] $Path) { Get-Content -LiteralPath $Path -Raw | ConvertFrom-Json -AsHashtable }

$assets = Read-Json (Join-Path $RepositoryRoot 'src/QdfPowerShell/obj/project.assets.json')
$dependencies = Read-Json (Join-Path $ModuleFolder 'bin/QdfPowerShell.deps.json')
$target = $dependencies.targets[$dependencies.runtimeTarget.name]
$shown = @{}

'QdfPowerShell includes the following works of others, each under its own licence.'
foreach ($name in $target.Keys) {
    $library = $dependencies.libraries[$name]
    if ($library.type -ne 'package' -or -not ($target[$name]['runtime'] -or $target[$name]['native'])) { continue }

    $folder = $assets.packageFolders.Keys | Join-Path -ChildPath $library.path |
        Where-Object { Test-Path -LiteralPath $_ } | Select-Object -First 1
    $nuspec = [xml] (Get-ChildItem -LiteralPath $folder -Filter '*.nuspec' | Get-Content -Raw)
    $copyright, $license = 'copyright', 'license' |
        ForEach-Object { "$($nuspec.GetElementsByTagName($_) | ForEach-Object InnerText)" }
    $texts = @(Get-ChildItem -LiteralPath $folder -File | Where-Object Name -Match '^licen[cs]e')
    if (-not $texts) {
        # Of a choice of licences, the last is taken.
        $license = ($license -split ' OR ')[-1]

        # A licence with no text in tools/build/licenses stops the package here.
        $texts = @(Get-Item -LiteralPath (Join-Path $PSScriptRoot "licenses/$license.txt") -ErrorAction Stop)
    }
    $texts += @(Get-ChildItem -LiteralPath $folder | Where-Object Name -Match 'notice' | Get-ChildItem -File -Recurse)

    Format-Heading $name.Replace('/', ' ')
    $copyright
    foreach ($text in $texts | Get-Content -Raw) {
        ''
        $isRepeat = $shown.ContainsKey($text) -and $text.Length -gt 5KB
        $isRepeat ? "The notices of $($shown[$text]) above apply too." : $text.TrimEnd()
        $shown[$text] = $name.Replace('/', ' ')
    }
}

if (Get-ChildItem -LiteralPath (Join-Path $ModuleFolder 'bin') -Filter 'libgomp*') {
    Format-Heading 'libgomp, as shipped with libtorch'
    'Copyright Free Software Foundation, Inc.'
    'GNU General Public License version 3, with the GCC Runtime Library Exception 3.1.'
    'Licence: https://www.gnu.org/licenses/gcc-exception-3.1.html  Source: https://gcc.gnu.org/git/gcc.git'
}

foreach ($file in Get-ChildItem -LiteralPath (Join-Path $ModuleFolder 'licenses') -File -ErrorAction Ignore) {
    Format-Heading $file.BaseName
    Get-Content -LiteralPath $file.FullName -Raw
}
