BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$RepositoryRoot/tools/build/Layout.ps1"

    # Large files are hard links, so a test replaces a file and never writes into it.
    function Copy-Module([string] $Destination) { Sync-Folder (Get-Layout $ModuleFolder $Destination) $Destination }

    function Set-CutLibrary([string] $Path, [string] $Whole = $Path) {
        $bytes = [byte[]]::new(100KB)
        $stream = [System.IO.File]::OpenRead($Whole)
        try { $stream.ReadExactly($bytes, 0, $bytes.Length) } finally { $stream.Dispose() }
        [System.IO.File]::Delete($Path)
        [System.IO.File]::WriteAllBytes($Path, $bytes)
    }
}

Describe 'Get-QdfDevice' {
    It 'lists the CPU first and marks one default' {
        $devices = @(Get-QdfDevice)
        $devices[0].Name | Should -Be 'cpu'
        $devices[0].Threads | Should -Be ([Environment]::ProcessorCount)
        @($devices | Where-Object IsDefault).Count | Should -Be 1
        $devices | Out-String -Width 200 | Should -Match 'Name +IsDefault +Backend +Threads +VectorInstructions'
    }
}

Describe 'A CUDA build whose library does not load' {
    It 'gives that error once, computes on the CPU, and tests each device' {
        if ((Get-QdfDevice)[0].Backend -ne 'Cpu') { Set-ItResult -Skipped -Because 'this is the CUDA build' }
        $copy = Join-Path $TestDrive 'QdfPowerShell'
        Copy-Module $copy
        foreach ($name in 'c10_cuda', 'torch_cuda') {
            if ($IsLinux) { Set-CutLibrary "$copy/bin/lib$name.so" "$copy/bin/libc10.so" }
            else { Set-Content ($IsWindows ? "$copy/bin/$name.dll" : "$copy/bin/lib$name.dylib") 'cut' }
        }

        # In the CUDA build this one needs torch_cuda.
        if ($IsLinux) { Remove-Item "$copy/bin/libtorch.so" }
        Set-Content "$TestDrive/use.ps1" {
            Import-Module $args[0]
            $water = Import-QdfDataset sample | Select-Object -First 1
            $results = @(1, 2 | ForEach-Object { $water | Invoke-QdfPrediction 3>&1 })
            @{
                Warnings = @($results.Message | Where-Object Length)
                Values   = @($results | Where-Object Value).Count
                Refusal  = $(try { $water | Invoke-QdfPrediction -Device cuda } catch { "$_" })
                Tests    = Get-QdfDevice -Test
            } | ConvertTo-Json -EnumsAsStrings
        }

        $found = Invoke-Pwsh -File "$TestDrive/use.ps1" $copy | ConvertFrom-Json

        $found.Values, $found.Warnings.Count | Should -Be 2, 1
        $found.Warnings[0], $found.Refusal, $found.Tests[2].Error | Should -BeLike (
            $IsLinux ? '*c10_cuda*is cut short*' : '*c10_cuda*does not load*')
        $found.Refusal | Should -Not -BeLike '*driver*'
        $found.Tests | ForEach-Object { "$($_.Preset) $($_.Name) $($_.Kernels) $($_.Passed)" } | Should -Be @(
            'Pair cpu Auto True', 'Pair cpu Tensor True', 'Pair cuda:0 Tensor False'
            'Polar cpu Auto True', 'Polar cpu Tensor True', 'Polar cuda:0 Tensor False')
        $found.Tests[1, 4].PredictionDifference + $found.Tests[1, 4].TrainingSpeed | Should -BeGreaterThan 0
    }
}

Describe 'Native libraries' -Skip:(-not $IsLinux) {
    BeforeAll {
        $copy, $users = "$TestDrive/damaged", "$TestDrive/torch/lib"
        Copy-Module $copy
        $null = New-Item $users, "$TestDrive/cut", "$TestDrive/empty" -ItemType Directory

        # As conda lays PyTorch out. Beside the links, libtorch_cpu would not find OpenMP.
        foreach ($name in 'libc10.so', 'libtorch_cpu.so') {
            $null = New-Item "$users/$name" -ItemType SymbolicLink -Target "$ModuleFolder/bin/$name"
        }
        Set-CutLibrary "$TestDrive/cut/libtorch_cpu.so" "$copy/bin/libtorch_cpu.so"
        $null = New-Item "$TestDrive/old/version.py" -Value "__version__ = '2.5.1+cu124'" -Force
        Set-CutLibrary (Get-Item "$copy/bin/libgomp*")
        Set-CutLibrary "$copy/bin/libSkiaSharp.so"

        Set-Content "$TestDrive/libraries.ps1" {
            Import-Module "$PSScriptRoot/damaged/QdfPowerShell.psd1"
            $molecule = Import-QdfDataset sample | Select-Object -First 1
            function Get-Outcome([string] $Folder, [scriptblock] $Work = { ($molecule | Invoke-QdfPrediction).Value }) {
                $env:QDF_LIBTORCH = $Folder
                try { & $Work } catch { "$($_.FullyQualifiedErrorId) $_" }
            }

            [ordered] @{
                Own    = Get-Outcome ''
                Empty  = Get-Outcome "$PSScriptRoot/empty"
                Cut    = Get-Outcome "$PSScriptRoot/cut"
                Old    = Get-Outcome "$PSScriptRoot/old/lib"
                Value  = Get-Outcome "$PSScriptRoot/torch/lib"
                Device = Get-Outcome '' { (Get-QdfDevice)[0] | ForEach-Object { "$($_.Libtorch) $($_.LibtorchPath)" } }
                Plot   = Get-Outcome '' { Import-QdfModel qm9 | Export-QdfPlot "$PSScriptRoot/curve.png" }
            } | ConvertTo-Json
        }
        $found = Invoke-Pwsh -File "$TestDrive/libraries.ps1" | ConvertFrom-Json
    }

    It 'that are cut or missing are errors that name the file' {
        $found.Own | Should -BeLike 'TorchUnavailable,*libgomp*cut short*install the module again*'
        $found.Empty | Should -BeLike 'TorchUnavailable,*libtorch_cpu.so*missing*QDF_LIBTORCH*'
        $found.Cut | Should -BeLike 'TorchUnavailable,*libtorch_cpu.so*cut short*QDF_LIBTORCH*'
        $found.Plot | Should -BeLike 'LibraryUnavailable,*libSkiaSharp.so*cut short*'
    }

    It 'come from QDF_LIBTORCH, and stay for the process' {
        $expected = (Import-QdfDataset sample | Select-Object -First 1 | Invoke-QdfPrediction).Value
        [Math]::Abs($found.Value - $expected) | Should -BeLessThan 1e-4
        $found.Device | Should -Be "2.10.0 $users"
    }

    It 'of another version are refused' {
        $found.Old | Should -BeLike 'TorchUnavailable,*libtorch 2.5.1*PyTorch 2.10*'
        $compiler = Get-ToolOrSkip cc
        $folder = New-EmptyFolder "$TestDrive/newer"
        'unsigned long aoti_torch_abi_version(void) { return 0x020D01UL << 40; }' |
            & $compiler -shared -x c -o "$folder/libtorch_cpu.so" -
        Copy-Item "$folder/libtorch_cpu.so" "$folder/libc10.so"
        $use = '$env:QDF_LIBTORCH = $args[1]; Import-Module $args[0]; try { Get-QdfDevice } catch { "$_" }'
        Invoke-Pwsh -CommandWithArgs $use $ModuleManifest $folder | Should -BeLike '*libtorch 2.13.1*PyTorch 2.10*'
    }
}

Describe '-Device' {
    BeforeAll { $molecules = Import-QdfDataset sample | Select-Object -First 30 }

    It 'says what to install for cuda on the CPU build' {
        if ((Get-QdfDevice)[0].Backend -ne 'Cpu') { Set-ItResult -Skipped -Because 'this is the CUDA build' }
        { $molecules | Start-QdfTraining -Device cuda } |
            Should -Throw '*NVIDIA driver*-Backend Cuda*' -ErrorId 'DeviceNotFound*'
    }

    # The CPU stands in for each of them.
    It 'shares molecules among several, which give what one does, in order' {
        $molecules = Import-QdfDataset sample | Select-Object -First 7
        foreach ($command in 'Invoke-QdfPrediction', 'Optimize-QdfGeometry') {
            $one, $three = 'cpu', ('cpu', 'cpu', 'cpu') |
                ForEach-Object { , @($molecules | & $command -Model organic -Device $_ -WarningAction Ignore) }
            $three.Id | Should -Be $molecules.Id
            $name = $command -like '*Prediction' ? 'Value' : 'Energy'
            0..6 | ForEach-Object { [Math]::Abs($three[$_].$name - $one[$_].$name) } | Should -BeLessThan 1e-3
        }
        { $molecules | Invoke-QdfPrediction -Device cpu, cuda:99 } | Should -Throw -ErrorId 'DeviceNotFound*'
    }

    It 'takes several while the GPU kernels are asked for' {
        $before, $env:QDF_GPU_KERNELS = $env:QDF_GPU_KERNELS, '1'
        try { $molecules | Invoke-QdfPrediction -Device cpu, cpu -WarningAction Ignore | Should -HaveCount 30 }
        finally { $env:QDF_GPU_KERNELS = $before }
    }

    It 'refuses a GPU that does not exist' {
        { $molecules | Invoke-QdfPrediction -Device cuda:999 } | Should -Throw -ErrorId 'DeviceNotFound*'
    }
}
