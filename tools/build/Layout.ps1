# Brings a folder into line with a list of files. Dot-source it.

# Maps each file under a folder to its place in another.
function Get-Layout([string] $Folder, [string] $Destination) {
    foreach ($file in Get-ChildItem -LiteralPath $Folder -File -Recurse -Force) {
        @{
            Source = $file
            Target = Join-Path $Destination ([System.IO.Path]::GetRelativePath($Folder, $file.FullName))
        }
    }
}

# Copies what differs and deletes what is not in the layout, or changes nothing if one of those files is in use.
function Sync-Folder([hashtable[]] $Layout, [string] $Folder) {
    $changed = @($Layout | Where-Object { -not (Test-SameFile @_) })
    $wanted = [System.Collections.Generic.HashSet[string]] [string[]] $Layout.Target
    $surplus = @(
        Get-ChildItem -LiteralPath $Folder -File -Recurse -Force -ErrorAction Ignore |
            Where-Object { -not $wanted.Contains($_.FullName) }
    )
    foreach ($file in @($changed | ForEach-Object Target) + $surplus) { Assert-Replaceable $file }
    foreach ($file in $changed) { Copy-File @file }
    $surplus | ForEach-Object Delete
}

# A library that was joined from parts in a temporary file is readable only by its owner.
function Grant-Reading([string] $Folder) {
    if ($IsWindows) { return }
    foreach ($file in Get-ChildItem -LiteralPath $Folder -File -Recurse) {
        $mode = $file.UnixFileMode -bor [System.IO.UnixFileMode] 'GroupRead, OtherRead'
        if ($mode -ne $file.UnixFileMode) { $file.UnixFileMode = $mode }
    }
}

function Test-SameFile([System.IO.FileInfo] $Source, [System.IO.FileInfo] $Target) {
    $Target.Exists -and $Target.Length -eq $Source.Length -and $Target.LastWriteTimeUtc -eq $Source.LastWriteTimeUtc
}

# Windows cannot delete a loaded library, and a build that stopped halfway would leave a mix of two versions.
function Assert-Replaceable([System.IO.FileInfo] $File) {
    try {
        if ($File.Exists) { $File.Open('Open', 'ReadWrite', 'None').Dispose() }
    }
    catch [System.IO.IOException] {
        throw "$($File.FullName) is in use. Close every PowerShell that has imported the module, and build again. " +
            'Nothing was changed.'
    }
}

function Copy-File([System.IO.FileInfo] $Source, [System.IO.FileInfo] $Target) {
    # Deleting first keeps the write from reaching a hard link's other names.
    $Target.Directory.Create()
    $Target.Delete()
    if ($Source.Length -gt 50MB) {
        try {
            $null = New-Item -ItemType HardLink -Path $Target.FullName -Target $Source.FullName
            return
        }
        catch {
            Write-Verbose "Copying $($Source.Name), which cannot be linked: $_"
        }
    }
    $Source.CopyTo($Target.FullName).LastWriteTimeUtc = $Source.LastWriteTimeUtc
}
