BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/SweepSetup.ps1"

    # Long enough to be caught midway.
    $settings = "Settings: { $TinySettings, Epochs: 25 }"
    $eight = New-SweepFile (@(
        $settings
        'Grid: { LearningRate: [0.01, 0.002], BatchSize: [8, 16] }'
        'Seeds: [0, 1]'
        'Slurm: { Partition: test, Time: 10m, Throttle: 2 }'
    ) -join "`n")
    $local = Join-Path $TestDrive 'local [1] $x'
    $rows = Start-QdfSweep $eight $local -ErrorAction Stop
}

Describe 'A local sweep' {
    It 'finishes eight trials and ranks them by validation error' {
        $rows.State | Should -Be (@('Finished') * 8)
        $rows | ForEach-Object Rank | Should -Be (1..8)
        $rows.ValidationMae | Should -Be ($rows.ValidationMae | Sort-Object -Unique)
        Get-Table (Get-QdfRun $local) | Should -BeExactly (Get-Table $rows)
    }

    It 'trains what Start-QdfTraining trains on one split, whatever the seed' {
        $row = $rows | Where-Object Varied -EQ 'BatchSize=8 LearningRate=0.01 Seed=1'
        $model = Import-QdfDataset sample | Select-Object -First 40 | Split-QdfDataset -Seed 0 |
            Start-QdfTraining -Preset Gcn -Dimension 8 -FunctionalLayers 1 -ConvolutionLayers 1 -Epochs 25 `
            -BatchSize 8 -LearningRate 0.01 -Seed 1 -Threads 1 -Device cpu
        $row.ValidationMae, $row.TestMae | Should -Be $model.Metrics[0].ValidationMae, $model.Metrics[0].TestMae
        @($rows.DataId | Select-Object -Unique).Count | Should -Be 1
    }

    It 'skips what has finished, and lists only the new trials of a longer file as pending' {
        $null = Start-QdfSweep $eight $local
        $rows | ForEach-Object { [regex]::Count((Get-Log $_.RunPath), 'Process \d+ on') } | Should -Be (@(1) * 8)
        $grid = 'grid: { batch_size: [16, 8], learning_rate: [2e-3, 1e-2] }'
        $longer = New-SweepFile "seeds: [2, 1, 0]`n$grid`n$settings"
        $listed = Start-QdfSweep $longer $local -WhatIf
        ($listed | Where-Object State -EQ Finished).Name | Should -Be $rows.Name
        ($listed | Where-Object State -EQ Pending).Seed | Should -Be 2, 2, 2, 2
        @(Get-QdfRun $local).Count | Should -Be 8
    }

    It 'writes nothing with -WhatIf, or when one trial is invalid' {
        $path = Join-Path $TestDrive 'never'
        @(Start-QdfSweep $eight $path -WhatIf).Count | Should -Be 8
        { Start-QdfSweep (New-SweepFile 'Grid: { Epochs: [1, 0] }') $path } | Should -Throw -ErrorId 'InvalidSetting,*'
        { Start-QdfSweep (New-SweepFile 'Grid: { Target: [Homo, Nothing] }') $path } |
            Should -Throw -ErrorId 'TargetNotFound,*'
        { Start-QdfSweep (New-SweepFile 'Settings: { Threads: 1024 }') $path } | Should -Throw -ErrorId 'TooFewCores,*'
        $path | Should -Not -Exist
    }

    It 'goes on after a trial is killed, and a rerun gives the same rows' -Skip:$IsWindows {
        $two = New-SweepFile "$settings`nGrid: { LearningRate: [0.01], BatchSize: [8] }`nSeeds: [0, 1]"
        $path = Join-Path $TestDrive 'killed'
        $sweep = Start-BackgroundSweep $two $path
        $victim = Suspend-Trial $path
        Stop-Process -Id $victim.Id -Force
        $first = $sweep.Shell.EndInvoke($sweep.Call)
        $first.State | Should -Be Finished, Failed
        $first[1].Name, $first[1].ErrorId | Should -Be $victim.Name, TrialCrashed
        $sweep.Shell.Streams.Error.FullyQualifiedErrorId | Should -BeLike 'TrialFailed,*'

        $again = Start-QdfSweep $two $path
        Get-Log $victim.Path | Should -Match 'Resuming after'
        Get-Table ($again | Select-Object * -ExcludeProperty Rank, Varied) |
            Should -BeExactly (
                Get-Table ($rows | Where-Object Name -In $again.Name | Select-Object * -ExcludeProperty Rank, Varied)
            )
    }

    It 'records a trial that diverges, and on Ctrl+C keeps the work of the others' {
        $endless = 'Settings: { Preset: Gcn, Dimension: 64, Epochs: 1000000 }'
        $config = New-SweepFile "$endless`nGrid: { LearningRate: [1000, 0.001] }"
        $path = Join-Path $TestDrive 'stopped'
        $sweep = Start-BackgroundSweep $config $path
        try {
            $null = Wait-Until {
                $now = Get-QdfRun $path -ErrorAction Ignore
                $underWay = $now | Where-Object { $_.State -eq 'Running' -and $_.EpochsDone }
                $underWay -and $now.State -contains 'Failed'
            }
        }
        finally {
            $sweep.Shell.Stop()
        }
        $stopped, $diverged = Get-QdfRun $path | Sort-Object LearningRate
        $diverged.State, $diverged.ErrorId, $diverged.Rank | Should -Be Failed, Diverged, $null
        $stopped.State | Should -Be Stopped
        $stopped.EpochsDone | Should -BeGreaterOrEqual ([regex]::Count((Get-Log $stopped.RunPath), 'Epoch \d+/'))
    }
}

Describe 'Get-QdfRun' {
    It 'gives rows that pipe into Import-QdfModel and into itself' {
        ($rows[0] | Import-QdfModel).Metrics[0].ValidationMae | Should -Be $rows[0].ValidationMae
        ($rows[1, 0] | Get-QdfRun).Name | Should -Be $rows[0, 1].Name
    }

    It 'gives runs of other presets and targets the same columns, and ranks of their own' {
        $single = Join-Path $TestDrive 'single'
        $model = Import-QdfDataset sample | Select-Object -First 20 |
            Start-QdfTraining -Dimension 8 -Target Homo, Lumo -Epochs 1 -Threads 1 -RunPath $single
        $all = Get-QdfRun $local, $single
        @($all | ForEach-Object { $_.PSObject.Properties.Name -join ',' } | Select-Object -Unique).Count | Should -Be 1
        $read = ($all | ConvertTo-Csv | ConvertFrom-Csv)[-1]
        $read.Rank, $read.Preset, $read.Target | Should -Be '1', 'Pair', 'Homo, Lumo'
        $all[-1].ValidationMae_Lumo | Should -Be $model.Metrics[1].ValidationMae
    }

    It 'says when a folder holds no run' {
        { Get-QdfRun (New-EmptyFolder "$TestDrive/empty") -ErrorAction Stop } | Should -Throw -ErrorId 'RunNotFound,*'
    }

    It 'shows a table' {
        $header = 'Rank +Name +State +ValidationMae +Unit +Varied'
        $row = '1 +trial-\w{12} +Finished +[\d.,]+ +eV +BatchSize='
        $rows[0] | Out-String -Width 120 | Should -Match "(?s)$header.* $row"
    }
}

Describe 'Tab completion' {
    It 'offers executors and YAML files' {
        (TabExpansion2 'Start-QdfSweep -Executor S').CompletionMatches.CompletionText | Should -Be Slurm
        $folder = New-EmptyFolder "$TestDrive/tab"
        Set-Content "$folder/a.yaml", "$folder/a.txt" ''
        (TabExpansion2 "Start-QdfSweep -Config $folder/a").CompletionMatches.ListItemText | Should -Be a.yaml
    }
}

Describe 'A sweep on Slurm' {
    It 'gives the local table, in a folder of any name, after one trial is killed and one requeued' {
        Use-SlurmOrSkip
        $path = Join-Path $TestDrive "it's `"a`" `$(touch made) %j %% 5%2 ; &`nnext line"
        $queued = Start-QdfSweep $eight $path -Executor Slurm
        $queued.State | Should -Contain Queued
        $job = $queued[-1].SlurmJob -replace '_.*'
        scontrol show job $job | Out-String |
            Should -Match '(?s)ArrayTaskThrottle=2.*TimeLimit=00:10:00.*Partition=test'

        # Neither executor starts again what is queued or running.
        $again = @(Start-QdfSweep $eight $path -Executor Slurm) + @(Start-QdfSweep $eight $path)
        $again.SlurmJob -replace '_.*' | Where-Object Length | Select-Object -Unique | Should -Be $job

        $requeued = Suspend-Trial $path -Early
        $task = (Get-QdfRun -LiteralPath $requeued.Path).SlurmJob
        scontrol requeue $task
        $killed = Suspend-Trial $path -Except $requeued.Path
        Stop-Process -Id $killed.Id -Force

        # Slurm would hold a requeued job back for two minutes.
        $null = Wait-Until { (squeue --noheader --jobs $task --format %T) -eq 'PENDING' }
        scontrol update JobId=$task StartTime=now+2
        $null = Wait-Until { (Get-QdfRun -LiteralPath $killed.Path).State -eq 'Interrupted' }

        $final = Start-QdfSweep $eight $path -Executor Slurm -Wait -ErrorAction Stop
        Get-Table $final | Should -BeExactly (Get-Table $rows)
        Get-Log $killed.Path | Should -Match 'Resuming after'
        Get-Log $requeued.Path | Should -Match '(?s)told to stop.*Resuming after'
        ($final | ForEach-Object { [regex]::Count((Get-Log $_.RunPath), 'Process \d+ on') } | Measure-Object -Sum).Sum |
            Should -Be 10
        [IO.File]::Exists("$path/slurm/$task.log") | Should -BeTrue
        [IO.Directory]::GetFiles($TestDrive, 'made', 'AllDirectories') | Should -BeNullOrEmpty
    }

    It 'passes on what Slurm refuses, and leaves the trials pending' {
        Use-SlurmOrSkip
        $path = Join-Path $TestDrive 'refused'
        { Start-QdfSweep (New-SweepFile 'Slurm: { Partition: "no such" }') $path -Executor Slurm } |
            Should -Throw '*partition*' -ErrorId 'SlurmFailed,*'
        (Get-QdfRun $path).State | Should -Be Pending
    }
}

Describe 'The examples' {
    It 'Find-BestSettings runs sweep.yaml, here on a small budget' {
        $config = Join-Path $TestDrive 'example.yaml'
        $example = Get-Content "$RepositoryRoot/examples/sweep.yaml"
        $short = $example -replace 'First: .*', 'First: 20' -replace 'Epochs: .*', 'Epochs: 1'

        # Every list but that of the seeds loses its last value.
        $short -replace '\[(.*), .*\]$(?<!\[0, 1\])', '[$1]' | Set-Content $config
        $summary = & "$RepositoryRoot/examples/Find-BestSettings.ps1" -Config $config -RunPath "$TestDrive/example"
        $table = Import-Csv "$TestDrive/example/runs.csv"
        $summary.Seeds | Should -Be 2
        $summary.ValidationMae |
            Should -Be (Get-QdfRun "$TestDrive/example" | Measure-Object ValidationMae -Average).Average
        (Import-QdfModel "$TestDrive/example/best.safetensors").Configuration.Seed | Should -Be $table[0].Seed
    }

    It 'Invoke-Screening predicts a library in shards (<_>), and redoes only a lost one' -ForEach Local, Slurm {
        if ($_ -eq 'Slurm') { Use-SlurmOrSkip }
        $library = Join-Path $TestDrive "$_.extxyz"
        $null = Import-QdfDataset sample | Select-Object -First 5 | Export-QdfDataset -Path $library
        $options = @{ OutputPath = Join-Path $TestDrive "$_ it's `$x %a"; Executor = $_ }
        $script = "$RepositoryRoot/examples/Invoke-Screening.ps1"
        $result = Import-Csv -LiteralPath (& $script $library -Model $rows[0].RunPath -ShardSize 3 @options)
        $expected = Invoke-QdfPrediction $library -Model $rows[0] -Threads 1
        $result.Id | Should -Be $expected.Id
        0..4 | ForEach-Object {
            [math]::Abs([double] $result[$_].Value - $expected[$_].Value) | Should -BeLessThan 1e-4
        }

        $kept = [IO.File]::GetLastWriteTimeUtc("$($options.OutputPath)/shard-0.csv")
        [IO.File]::Delete("$($options.OutputPath)/shard-1.csv")
        (Import-Csv -LiteralPath (& $script -Resume -OutputPath $options.OutputPath -Executor Local)).Value |
            Should -Be $result.Value
        [IO.File]::GetLastWriteTimeUtc("$($options.OutputPath)/shard-0.csv") | Should -Be $kept
    }
}
