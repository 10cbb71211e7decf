BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$RepositoryRoot/tools/build/TestResults.ps1"
    . "$RepositoryRoot/tools/build/help/HelpPage.ps1"
    $project = Join-Path $RepositoryRoot 'src/QdfPowerShell'
}

# These evaluate the project and restore nothing.
Describe 'The back end' {
    BeforeEach { $null = Get-ToolOrSkip dotnet }

    It '<Backend> on <Platform> references only <Package>' -ForEach @(
        @{ Backend = 'Cpu'; Platform = 'linux-x64'; Package = 'libtorch-cpu-linux-x64' }
        @{ Backend = 'Cpu'; Platform = 'win-x64'; Package = 'libtorch-cpu-win-x64' }
        @{ Backend = 'Cpu'; Platform = 'osx-arm64'; Package = 'libtorch-cpu-osx-arm64' }
        @{ Backend = 'Cuda'; Platform = 'linux-x64'; Package = 'TorchSharp-cuda-linux' }
        @{ Backend = 'Cuda'; Platform = 'win-x64'; Package = 'TorchSharp-cuda-windows' }
    ) {
        $properties = "-p:QdfBackend=$Backend", "-p:QdfPlatform=$Platform"
        $evaluated = dotnet msbuild $project -getItem:PackageReference @properties | ConvertFrom-Json
        $evaluated.Items.PackageReference.Identity -match 'torch' | Should -Be $Package
    }

    It 'Cuda on macOS is refused with the reason' {
        $output = dotnet msbuild $project -t:RequireLibtorch -p:QdfBackend=Cuda -p:QdfPlatform=osx-arm64
        $LASTEXITCODE | Should -Not -Be 0
        "$output" | Should -Match 'no Cuda back end for osx-arm64'
    }
}

Describe 'The native files' {
    BeforeAll {
        function Invoke-Target([string] $Target, [string] $File) {
            Set-Content "$TestDrive/native.proj" @"
<Project>
  <Import Project="$RepositoryRoot/tools/build/Native.targets" />
  <PropertyGroup><IntermediateOutputPath>obj/</IntermediateOutputPath></PropertyGroup>
  <ItemGroup><ReferenceCopyLocalPaths Include="$File;native.proj" /></ItemGroup>
</Project>
"@
            $output = & (Get-ToolOrSkip dotnet) msbuild "$TestDrive/native.proj" "-t:$Target" -nologo
            "$LASTEXITCODE $output".Trim()
        }
    }

    It 'stop the build if TorchSharp is not the one that the patches are for' {
        Set-Content "$TestDrive/TorchSharp.dll" 'another version'
        Invoke-Target PatchTorchSharp TorchSharp.dll | Should -BeLike '1 *TorchSharp.dll has the unknown SHA-256*'
    }

    It 'stop the build if a library is only its first part' {
        Set-Content "$TestDrive/joined.so" 'first part, second part'
        Set-Content "$TestDrive/joined.so.sha" (Get-FileHash "$TestDrive/joined.so").Hash.ToLowerInvariant()
        Invoke-Target VerifyJoinedLibraries joined.so | Should -Be '0'
        Set-Content "$TestDrive/joined.so" 'first part'
        Invoke-Target VerifyJoinedLibraries joined.so | Should -BeLike '1 *joined.so does not match its checksum*'
    }

    It 'become readable by all' -Skip:$IsWindows {
        . "$RepositoryRoot/tools/build/Layout.ps1"
        $library = New-Item "$TestDrive/bin/joined.so" -Force
        $library.UnixFileMode = 'UserRead, UserWrite'
        Grant-Reading "$TestDrive/bin"
        (Get-Item $library).UnixMode | Should -Be '-rw-r--r--'
    }
}

Describe 'The Linux build' {
    It 'needs no symbol version that RHEL 9 lacks' {
        if (-not $IsLinux) { Set-ItResult -Skipped -Because 'this is not Linux' }
        $newest = @{
            GLIBC = [version] '2.34'
            GLIBCXX = [version] '3.4.29'
            CXXABI = [version] '1.3.13'
            GCC = [version] '7.0.0'
        }
        $needs = & (Get-ToolOrSkip readelf) --version-info (Get-ChildItem "$ModuleFolder/bin" -Filter '*.so*') |
            Select-String "Name: ($($newest.Keys -join '|'))_([\d.]+) +Flags" |
            ForEach-Object {
                @{ Library = $_.Matches[0].Groups[1].Value; Version = [version] $_.Matches[0].Groups[2].Value }
            }
        $needs.Library | Should -Contain GLIBCXX
        $needs | Where-Object { $_.Version -gt $newest[$_.Library] } |
            ForEach-Object { "$($_.Library)_$($_.Version)" } | Should -BeNullOrEmpty
    }
}

Describe 'A rebuild' {
    It 'changes nothing while a file is in use, and everything afterwards' {
        . "$RepositoryRoot/tools/build/Layout.ps1"
        $new, $built = (New-Item "$TestDrive/new", "$TestDrive/built" -ItemType Directory).FullName
        Set-Content "$new/a.txt", "$new/z.dll" 'new version'
        Set-Content "$built/a.txt", "$built/surplus.txt" 'old'
        Copy-Item "$ModuleFolder/bin/YamlDotNet.dll" "$built/z.dll"
        $library = if ($IsWindows) { [System.Runtime.InteropServices.NativeLibrary]::Load("$built\z.dll") }
        else { [System.IO.File]::OpenRead("$built/z.dll") }
        try {
            { Sync-Folder (Get-Layout $new $built) $built } | Should -Throw '*z.dll is in use*'
            Get-Content "$built/*.txt" | Should -Be old, old
        }
        finally {
            if ($IsWindows) { [System.Runtime.InteropServices.NativeLibrary]::Free($library) }
            else { $library.Dispose() }
        }

        Sync-Folder (Get-Layout $new $built) $built
        Get-Content "$built/*" | Should -Be 'new version', 'new version'
    }
}

Describe 'The count of test results' {
    It 'gives <Passed> passed and <Failed> failed for <Case>' -ForEach @(
        @{ Case = 'a good run'; Total = 5; Executed = 4; Good = 4; ExitCode = 0; Passed = 4; Failed = 0 }
        @{ Case = 'failures'; Total = 5; Executed = 5; Good = 3; ExitCode = 1; Passed = 3; Failed = 2 }
        @{ Case = 'a crash after some tests'; Total = 2; Executed = 2; Good = 2; ExitCode = 1; Passed = 2; Failed = 1 }
        @{ Case = 'no tests'; Total = 0; Executed = 0; Good = 0; ExitCode = 0; Passed = 0; Failed = 1 }
    ) {
        $counters = "<Counters total='$Total' executed='$Executed' passed='$Good'/>"
        Set-Content "$TestDrive/run.trx" "<TestRun><ResultSummary>$counters</ResultSummary></TestRun>"
        $suite = Measure-Suite Example "$TestDrive/run.trx" $ExitCode
        $suite.Passed, $suite.Failed | Should -Be $Passed, $Failed
    }

    It 'fails a suite that left no report' {
        (Measure-Suite Example "$TestDrive/missing.json" 0).Failed | Should -Be 1
    }
}

Describe 'A help page' {
    It 'is read into plain text, with its code untouched' {
        Set-Content "$TestDrive/page.md" @'
# Get-Thing

Gets `*.xyz` **things**,
as [the manual](manual.md) says.

## Examples

### Count

```powershell
# Not a heading
$a -lt 1 -and "`n"
```

Counts.

## Parameters

### -Path

Where.
'@
        $page = Read-HelpPage "$TestDrive/page.md"
        $page.Synopsis | Should -Be 'Gets *.xyz things, as the manual says.'
        $page.Examples[0].Code.ReplaceLineEndings('|') | Should -Be '# Not a heading|$a -lt 1 -and "`n"'
        $page.Examples[0].Text | Should -Be 'Counts.'
        $page.Parameters.Path.Text | Should -Be 'Where.'
    }
}
