BeforeDiscovery {
    . "$PSScriptRoot/Setup.ps1"
    $cmdlets = (Get-Module QdfPowerShell).ExportedCmdlets.Keys | ForEach-Object { @{ Name = $_ } }
}

BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$RepositoryRoot/tools/build/help/HelpPage.ps1"

    # An i-PI server with nothing to ask.
    function Start-ClosingServer {
        $listener = [System.Net.Sockets.TcpListener]::new([ipaddress]::Loopback, 0)
        $listener.Start()
        $job = Start-ThreadJob { ($using:listener).AcceptTcpClient().Dispose() }
        @{ Listener = $listener; Job = $job; Port = $listener.LocalEndpoint.Port }
    }

    # Runs code as a reader would: in order, in one scope, in a folder that holds a few molecules. Any error fails it.
    function Invoke-Example([string] $Name, [string[]] $Code) {
        $folder = New-EmptyFolder (Join-Path $TestDrive $Name)
        Copy-Item -Path "$PSScriptRoot/Fixtures/Help/*" -Destination $folder
        $data, $env:QDF_DATA = $env:QDF_DATA, $null
        $shell = [powershell]::Create()
        $server = Start-ClosingServer
        try {
            $null = $shell.AddCommand('Import-Module').AddArgument($ModuleManifest).
            AddStatement().AddCommand('Set-Location').AddParameter('LiteralPath', $folder).Invoke()
            foreach ($example in $Code) {
                $shell.Commands.Clear()
                $code = $example.Replace('-Port 31415', "-Port $($server.Port)")
                $null = $shell.AddScript($code).AddCommand('Out-String').Invoke()
                $shell.Streams.Error | Should -BeNullOrEmpty -Because "this example must run:`n$example`n"
            }
        }
        finally {
            $shell.Dispose()
            $server.Listener.Dispose()
            # Closing the listener ends the job, and stopping it at that moment can throw.
            $server.Job | Wait-Job | Remove-Job
            $env:QDF_DATA = $data
        }
    }
}

Describe 'Help of <Name>' -ForEach $cmdlets {
    BeforeAll {
        $help = Get-Help $Name -Full
        $parameters = (Get-Command $Name).Parameters.Keys |
            Where-Object { $_ -notin [System.Management.Automation.Cmdlet]::CommonParameters }
    }

    It 'has a synopsis, a description and outputs' {
        $help.Synopsis | Should -Match '^\w.+\.$'
        $help.description.Text | Should -Not -BeNullOrEmpty
        $help.returnValues.returnValue.description.Text | Should -Not -BeNullOrEmpty
    }

    It 'describes every parameter' {
        $described = @(
            $help.parameters | ForEach-Object parameter | Where-Object { $_.description.Text } | ForEach-Object name
        )
        $parameters | Where-Object { $_ -notin $described } | Should -BeNullOrEmpty
    }

    It 'describes no parameter that the cmdlet lacks' {
        $page = Read-HelpPage "$RepositoryRoot/docs/cmdlets/$Name.md"
        $page.Parameters.Keys | Where-Object { $_ -notin $parameters } | Should -BeNullOrEmpty
    }

    It 'has examples that run' {
        $code = @($help.examples.example.code)
        $code -join "`n" | Should -Match $Name
        if ($Name -eq 'Measure-QdfReaction') { $null = Get-ToolOrSkip obabel }
        Invoke-Example $Name $code
    }
}

Describe 'about_QdfPowerShell' {
    It 'is found by Get-Help and names every cmdlet' {
        $text = Get-Help about_QdfPowerShell | Out-String -Width 200
        (Get-Module QdfPowerShell).ExportedCmdlets.Keys | Where-Object { -not $text.Contains($_) } |
            Should -BeNullOrEmpty
    }

    It 'has examples that run' {
        $code = (Read-MarkdownBlock "$RepositoryRoot/docs/about_QdfPowerShell.md" |
            Where-Object Language -EQ powershell).Text
        $code | Should -Not -BeNullOrEmpty
        Invoke-Example about $code
    }
}

Describe 'The help pages' {
    It 'each belong to a cmdlet' {
        (Get-ChildItem -LiteralPath "$RepositoryRoot/docs/cmdlets").BaseName |
            Where-Object { -not (Get-Module QdfPowerShell).ExportedCmdlets.ContainsKey($_) } | Should -BeNullOrEmpty
    }
}
