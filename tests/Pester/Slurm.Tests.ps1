# What differs between sites, on stand-ins for sbatch and squeue. Sweep.Tests.ps1 uses a real Slurm.
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/SweepSetup.ps1"

    function Get-Submission([string] $Option) {
        Get-Content "$env:QDF_STAND_IN/submitted" | ForEach-Object { $_ -match "--$Option=(\S+)" ? $Matches[1] : '-' }
    }
}

Describe 'A site' -Skip:$IsWindows {
    BeforeEach {
        $saved = @{}
        foreach ($name in 'PATH', 'SBATCH_CLUSTERS', 'SLURM_CLUSTERS', 'QDF_STAND_IN', 'QDF_MAX_ARRAY_SIZE') {
            $saved[$name] = [Environment]::GetEnvironmentVariable($name)
        }
        $env:PATH = "$PSScriptRoot/slurm:$env:PATH"
        $env:SBATCH_CLUSTERS = $env:SLURM_CLUSTERS = $null
        $env:QDF_STAND_IN = New-EmptyFolder "$TestDrive/site"
        $env:QDF_MAX_ARRAY_SIZE = 1001
        $path = "$env:QDF_STAND_IN/sweep"
        $five = "Settings: { $TinySettings }`nSeeds: [0, 1, 2, 3, 4]"
    }

    AfterEach {
        foreach ($name in $saved.Keys) { Set-Item "env:$name" $saved[$name] }
    }

    It 'with short arrays gets a sweep in several, which take turns to keep the throttle' {
        $env:QDF_MAX_ARRAY_SIZE = 2
        $config = New-SweepFile "$five`nSlurm: { Throttle: 1 }"
        $null = Start-QdfSweep $config $path -Executor Slurm
        $rows = Start-QdfSweep $config $path -Executor Slurm

        $rows.SlurmJob | Sort-Object | Should -Be '1_0', '1_1', '2_0', '2_1', '3_0'
        Get-Submission array | Should -Be '0-1%1', '0-1%1', '0-0%1'
        Get-Submission dependency | Should -Be '-', 'afterany:1', 'afterany:2'
    }

    It 'without arrays refuses a sweep, which stays pending' {
        $env:QDF_MAX_ARRAY_SIZE = 0
        { Start-QdfSweep (New-SweepFile $five) $path -Executor Slurm } | Should -Throw -ErrorId 'SlurmFailed,*'
        (Get-QdfRun $path).State | Should -Be (@('Pending') * 5)
    }

    It 'with several clusters gets each trial once, when <_> names one' -ForEach @(
        'SBATCH_CLUSTERS', 'SLURM_CLUSTERS', '--cluster', '--clusters'
    ) {
        $isOption = $_.StartsWith('--')
        $config = New-SweepFile ($isOption ? "$five`nSlurm: { Options: [$_=far] }" : $five)
        if (-not $isOption) { Set-Item "env:$_" far }
        $null = Start-QdfSweep $config $path -Executor Slurm
        $env:SBATCH_CLUSTERS = $env:SLURM_CLUSTERS = 'other'

        (Start-QdfSweep $config $path -Executor Slurm).State | Should -Be (@('Queued') * 5)
        Get-Submission clusters | Should -Be far
    }

    It 'gets no <_>, which would hide or break the job' -ForEach '--job=mine', '--arr=0-1', '--clusters' {
        $config = New-SweepFile "Slurm: { Options: [$_] }"
        { Start-QdfSweep $config $path -Executor Slurm } | Should -Throw -ErrorId 'InvalidSweep,*'
    }

    It 'whose MaxArraySize is <Limit> gets each due shard of 1,100 once' -ForEach @(
        @{ Limit = 1001; Arrays = '0-999%50', '0-98%50' }
        @{ Limit = 400; Arrays = @('0-249%50') * 4 + '0-98%50' }
    ) {
        $env:QDF_MAX_ARRAY_SIZE = $Limit
        Set-Content "$env:QDF_STAND_IN/shard-count.txt" 1100
        Set-Content "$env:QDF_STAND_IN/shard-7.csv" ''
        { & "$RepositoryRoot/examples/Invoke-Screening.ps1" -Resume -OutputPath $env:QDF_STAND_IN 6>$null } |
            Should -Throw '*did not finish*'

        Get-Submission array | Should -Be $Arrays
        $lists = (Get-Content "$env:QDF_STAND_IN/submitted") -replace '.*task\.sh (\S+).*', '$1'
        $lists -join ',' | Should -Be ((0..1099 -ne 7) -join ',')

        $env:SLURM_ARRAY_TASK_ID = 98
        try { sh "$env:QDF_STAND_IN/task.sh" $lists[-1] $env:QDF_STAND_IN echo }
        finally { $env:SLURM_ARRAY_TASK_ID = $null }
        Get-Content "$env:QDF_STAND_IN/shard-1099.log" | Should -Be '-Shard 1099'
    }
}
