BeforeAll { . "$PSScriptRoot/Setup.ps1" }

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
        Copy-Item $ModuleFolder $copy -Recurse
        foreach ($name in 'c10_cuda', 'torch_cuda') { Set-Content "$copy/bin/$($IsWindows ? "$name.dll" : "lib$name.$($IsMacOS ? 'dylib' : 'so')")" 'cut' }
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
        $found.Warnings[0], $found.Refusal, $found.Tests[2].Error | Should -BeLike '*c10_cuda*does not load*'
        $found.Refusal | Should -Not -BeLike '*driver*'
        $found.Tests | ForEach-Object { "$($_.Preset) $($_.Name) $($_.Kernels) $($_.Passed)" } | Should -Be @(
            'Pair cpu Auto True', 'Pair cpu Tensor True', 'Pair cuda:0 Tensor False'
            'Polar cpu Auto True', 'Polar cpu Tensor True', 'Polar cuda:0 Tensor False')
        $found.Tests[1, 4].PredictionDifference + $found.Tests[1, 4].TrainingSpeed | Should -BeGreaterThan 0
    }
}

Describe '-Device' {
    BeforeAll { $molecules = Import-QdfDataset sample | Select-Object -First 30 }

    It 'says what to install for cuda on the CPU build' {
        if ((Get-QdfDevice)[0].Backend -ne 'Cpu') { Set-ItResult -Skipped -Because 'this is the CUDA build' }
        { $molecules | Start-QdfTraining -Device cuda } | Should -Throw '*NVIDIA driver*-Backend Cuda*' -ErrorId 'DeviceNotFound*'
    }

    It 'refuses a GPU that does not exist' {
        { $molecules | Invoke-QdfPrediction -Device cuda:999 } | Should -Throw -ErrorId 'DeviceNotFound*'
    }
}
