BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
}

Describe 'The manifest' {
    It 'names every cmdlet of the assembly, so that each loads the module when called' {
        $compiled = (Get-Command Import-QdfDataset).ImplementingType.Assembly.GetExportedTypes() |
            ForEach-Object { $_.GetCustomAttributes([System.Management.Automation.CmdletAttribute], $false) } |
            ForEach-Object { "$($_.VerbName)-$($_.NounName)" }
        (Import-PowerShellDataFile -LiteralPath $ModuleManifest).CmdletsToExport | Sort-Object |
            Should -Be ($compiled | Sort-Object)
    }

    It 'has the version of the build' {
        $properties = [xml] (Get-Content -LiteralPath "$RepositoryRoot/Directory.Build.props" -Raw)
        $version = $properties.Project.PropertyGroup.Version
        (Test-ModuleManifest $ModuleManifest).Version | Should -Be $version
    }
}

Describe 'A new process that has another YamlDotNet' {
    BeforeAll {
        # It has the name of the real one, a higher version, and none of its types.
        $impostor = [System.Reflection.Emit.PersistedAssemblyBuilder]::new(
            [System.Reflection.AssemblyName]::new('YamlDotNet, Version=99.0.0.0'), [object].Assembly)
        $null = $impostor.DefineDynamicModule('YamlDotNet').DefineType('YamlDotNet.Impostor', 'Public').CreateType()
        $impostor.Save("$TestDrive/YamlDotNet.dll")
        Set-Content "$TestDrive/settings.yaml" 'Epochs: 2'

        Set-Content "$TestDrive/session.ps1" {
            param($Manifest)
            $ErrorActionPreference = 'Stop'
            function Test-Libtorch {
                [bool] ([System.Diagnostics.Process]::GetCurrentProcess().Modules.ModuleName -match 'torch_cpu')
            }
            function Get-CmdletCount { (Get-Module QdfPowerShell).ExportedCmdlets.Count }

            $seen = @{}
            Add-Type -LiteralPath "$PSScriptRoot/YamlDotNet.dll"
            $env:PSModulePath += [System.IO.Path]::PathSeparator + (Split-Path (Split-Path $Manifest))
            $molecules = Import-QdfDataset sample -MaxAtoms 6
            $seen.AutoLoaded = Get-CmdletCount
            $seen.LibtorchAfterImport = Test-Libtorch

            Import-Module $Manifest -Force
            $seen.Forced = Get-CmdletCount
            Remove-Module QdfPowerShell
            Import-Module $Manifest
            $seen.Reimported = Get-CmdletCount

            $run = @{ Config = "$PSScriptRoot/settings.yaml"; RunPath = "$PSScriptRoot/run" }
            $model = $molecules | Start-QdfTraining @run -Target Homo -Threads 1
            $seen.Epochs = $model.History.Count
            $seen.LibtorchAfterTraining = Test-Libtorch
            $assemblies = [System.Runtime.Loader.AssemblyLoadContext]::Default.Assemblies
            $seen.Shared = @($assemblies.FullName -match '^(Qdf|Torch|Yaml|ICSharp)')
            $seen | ConvertTo-Json | Set-Content "$PSScriptRoot/seen.json"
        }
        Invoke-Pwsh -File "$TestDrive/session.ps1" $ModuleManifest | Out-Host
        $seen = Get-Content "$TestDrive/seen.json" -Raw | ConvertFrom-Json
        $count = (Import-PowerShellDataFile -LiteralPath $ModuleManifest).CmdletsToExport.Count
    }

    It 'loads the module when a cmdlet is called' {
        $seen.AutoLoaded | Should -Be $count
    }

    It 'keeps every cmdlet after -Force, and after Remove-Module' {
        $seen.Forced, $seen.Reimported | Should -Be $count, $count
    }

    It 'reads YAML with its own library, and shares no assembly' {
        $seen.Epochs | Should -Be 2
        $seen.Shared | Should -HaveCount 1
        $seen.Shared[0] | Should -BeLike 'YamlDotNet, Version=99.*'
    }

    It 'loads libtorch only when it trains' -Skip:$IsMacOS {
        # On macOS, Process.Modules lists only the executable.
        $seen.LibtorchAfterImport, $seen.LibtorchAfterTraining | Should -Be $false, $true
    }
}

Describe 'Other runspaces' {
    BeforeAll {
        $first = Import-QdfDataset sample | Select-Object -First 1
    }

    It 'ForEach-Object -Parallel gives objects of the same type' {
        $molecules = 1..3 | ForEach-Object -Parallel {
            Import-Module $using:ModuleManifest
            Import-QdfDataset sample | Select-Object -First 1
        }
        $molecules.ForEach({ $_.GetType() -eq $first.GetType() }) | Should -Be $true, $true, $true
    }

    It 'Start-Job works' {
        Start-Job {
            Import-Module $using:ModuleManifest
            (Import-QdfDataset sample | Select-Object -First 1).Formula
        } | Receive-Job -Wait -AutoRemoveJob | Should -Be $first.Formula
    }
}

Describe 'The public types' {
    It 'can be named in a script' {
        Import-QdfDataset sample | Select-Object -First 1 | Should -BeOfType ([Qdf.Chemistry.QdfMolecule])
        Import-QdfModel qm9 | Should -BeOfType ([Qdf.Learning.Models.QdfModel])
    }
}
