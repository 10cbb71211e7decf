BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $surface = & "$RepositoryRoot/tools/Get-PublicSurface.ps1"

    # Puts each member under its owner's name, so that a difference says whose it is.
    function Expand-Surface([string[]] $Lines) {
        foreach ($line in $Lines) {
            if ($line.StartsWith(' ')) { "${owner}: $($line.Trim())" } else { ($owner = $line) }
        }
    }
}

Describe 'The public surface' {
    It 'is as recorded' {
        $recorded = Get-Content -LiteralPath "$PSScriptRoot/PublicSurface.txt"
        $changes = Compare-Object (Expand-Surface $recorded) (Expand-Surface $surface) -CaseSensitive |
            ForEach-Object { "$($_.SideIndicator -eq '=>' ? 'added' : 'removed') $($_.InputObject)" }
        $changes -join "`n" |
            Should -BeNullOrEmpty -Because 'a change that is meant is recorded with tools/Get-PublicSurface.ps1 -Update'
    }

    It 'has no error id that the docs do not explain' {
        $docs = (Get-ChildItem -LiteralPath "$RepositoryRoot/docs" -Filter '*.md' -Recurse |
            Get-Content -Raw) -join "`n"
        $ids = $surface -like 'error *' -replace '^error '
        $ids | Should -Contain DownloadFailed
        $ids | Where-Object { $docs -cnotmatch "\b$_\b" } | Should -BeNullOrEmpty
    }
}
