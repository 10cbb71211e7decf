# Helpers of the sweep tests. Dot-source it after Setup.ps1.

$TinySettings = 'Preset: Gcn, Dimension: 8, FunctionalLayers: 1, ConvolutionLayers: 1, Device: cpu'

function New-SweepFile([string] $Text, [string] $Data = '{ Path: sample, First: 40 }') {
    $path = Join-Path $TestDrive "$(New-Guid).yaml"
    Set-Content -LiteralPath $path "Data: $Data", $Text
    $path
}

# Skips the calling test unless tools/slurm/start.sh has made a private Slurm. A real cluster never gets these jobs.
function Use-SlurmOrSkip {
    if (-not $env:QDF_SLURM_CONF) {
        Set-ItResult -Skipped -Because 'QDF_SLURM_CONF does not name a Slurm from tools/slurm/start.sh'
    }
    $env:SLURM_CONF = $env:QDF_SLURM_CONF
}

# The rows as CSV, without the columns that say when and where they ran.
function Get-Table([object[]] $Rows) {
    ($Rows | Select-Object * -ExcludeProperty Seconds, RunPath | ConvertTo-Csv) -join "`n"
}

function Get-Log([string] $TrialPath) { Get-Content -LiteralPath (Join-Path $TrialPath 'trial.log') -Raw }

function Wait-Until([scriptblock] $Condition) {
    $limit = [datetime]::UtcNow.AddMinutes(5)
    while (-not ($result = & $Condition)) {
        if ([datetime]::UtcNow -gt $limit) { throw "This never held: $Condition" }
        Start-Sleep -Milliseconds 30
    }
    $result
}

# Waits for a trial that has a checkpoint and has not finished, and holds its process still so that it cannot finish.
# With -Early it has most of its epochs left, so that it cannot finish in the moment between waking and a signal either.
function Suspend-Trial([string] $SweepPath, [string] $Except, [switch] $Early) {
    Wait-Until {
        if (-not [IO.Directory]::Exists($SweepPath)) { return }
        foreach ($folder in [IO.Directory]::GetDirectories($SweepPath, 'trial-*') -ne $Except) {
            $isMidway = {
                [IO.File]::Exists("$folder/checkpoint.safetensors") -and
                    [IO.File]::ReadAllText("$folder/run.json").Contains('"Running"') -and
                    -not ($Early -and (Get-Log $folder).Contains('Epoch 12/'))
            }
            if ((& $isMidway) -and (Get-Log $folder) -match '(?s).*Process (\d+) on') {
                $id = $Matches[1]
                sh -c 'kill -STOP $0' $id 2>$null
                if (& $isMidway) { return @{ Path = $folder; Name = [IO.Path]::GetFileName($folder); Id = [int] $id } }
                sh -c 'kill -CONT $0' $id 2>$null
            }
        }
    }
}

# Starts a local sweep in another runspace, where Stop() is what Ctrl+C does.
function Start-BackgroundSweep([string] $Config, [string] $RunPath) {
    $shell = [powershell]::Create().AddCommand('Import-Module').AddArgument($ModuleManifest)
    $null = $shell.Invoke()
    $shell.Commands.Clear()
    @{
        Shell = $shell
        Call = $shell.AddCommand('Start-QdfSweep').AddArgument($Config).AddArgument($RunPath).BeginInvoke()
    }
}
