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
