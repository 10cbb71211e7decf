# Turns cmdlets and their pages into MAML. Syntax, types and positions come from the cmdlet, the words from the page.
. "$PSScriptRoot/HelpPage.ps1"

function Format-Xml([string] $Text) { [System.Security.SecurityElement]::Escape($Text) }

function Format-Paragraph([string[]] $Text) {
    -join $Text.Where({ $_ }).ForEach({ "<maml:para>$(Format-Xml $_)</maml:para>" })
}

function Format-Type([type] $Type) {
    Format-Xml ([Nullable]::GetUnderlyingType($Type) ?? $Type).Name
}

function Format-Parameter([System.Management.Automation.CommandParameterInfo] $Parameter, [hashtable] $Page) {
    $type = [Nullable]::GetUnderlyingType($Parameter.ParameterType) ?? $Parameter.ParameterType
    $isDescribed = $Page.Parameters.ContainsKey($Parameter.Name)
    $text = $isDescribed ? $Page.Parameters[$Parameter.Name].Text : $Parameter.HelpMessage
    $binding = @(
        if ($Parameter.ValueFromPipeline) { 'ByValue' }
        if ($Parameter.ValueFromPipelineByPropertyName) { 'ByPropertyName' }
    )
    $choices = $type.IsEnum ? $type.GetEnumNames() : $Parameter.Attributes.Where({ $_ -is [ValidateSet] }).ValidValues
    $attributes = [ordered] @{
        required      = "$($Parameter.IsMandatory)".ToLowerInvariant()
        globbing      = "$($Parameter.Attributes.Where({ $_ -is [SupportsWildcards] }).Count -gt 0)".ToLowerInvariant()
        pipelineInput = $binding ? "True ($($binding -join ', '))" : 'False'
        position      = $Parameter.Position -ge 0 ? $Parameter.Position : 'named'
        aliases       = $Parameter.Aliases.Count ? $Parameter.Aliases -join ', ' : 'none'
    }

    "<command:parameter $($attributes.Keys.ForEach({ "$_='$($attributes[$_])'" }))>"
    "<maml:name>$($Parameter.Name)</maml:name>"
    "<maml:description>$(Format-Paragraph $text)</maml:description>"
    if ($choices) {
        $values = $choices.ForEach({
            "<command:parameterValue required='false'>$(Format-Xml $_)</command:parameterValue>"
        })
        "<command:parameterValueGroup>$values</command:parameterValueGroup>"
    }
    if ($type -ne [switch]) { "<command:parameterValue required='true'>$(Format-Type $type)</command:parameterValue>" }
    "<dev:type><maml:name>$(Format-Type $type)</maml:name></dev:type>"
    '</command:parameter>'
}

function Format-Command([System.Management.Automation.CmdletInfo] $Cmdlet, [hashtable] $Page) {
    $own = { $_.Name -notin [System.Management.Automation.Cmdlet]::CommonParameters }
    $parameters = @(
        $Cmdlet.ParameterSets.Parameters | Where-Object $own | Group-Object Name | ForEach-Object { $_.Group[0] }
    )
    $Page.Parameters.WhatIf ??= @{ Text = 'Says what would be done, and does nothing.' }
    $Page.Parameters.Confirm ??= @{ Text = 'Asks before doing anything.' }

    "<command:command xmlns:maml='http://schemas.microsoft.com/maml/2004/10'"
    " xmlns:command='http://schemas.microsoft.com/maml/dev/command/2004/10'"
    " xmlns:dev='http://schemas.microsoft.com/maml/dev/2004/10'>"
    "<command:details><command:name>$($Cmdlet.Name)</command:name>"
    "<command:verb>$($Cmdlet.Verb)</command:verb><command:noun>$($Cmdlet.Noun)</command:noun>"
    "<maml:description>$(Format-Paragraph $Page.Synopsis)</maml:description></command:details>"
    "<maml:description>$(Format-Paragraph $Page.Description)</maml:description>"

    '<command:syntax>'
    foreach ($set in $Cmdlet.ParameterSets) {
        "<command:syntaxItem><maml:name>$($Cmdlet.Name)</maml:name>"
        $set.Parameters | Where-Object $own |
            Sort-Object -Stable { $_.Position -ge 0 ? $_.Position : [int]::MaxValue } |
            ForEach-Object { Format-Parameter $_ $Page }
        '</command:syntaxItem>'
    }
    '</command:syntax>'
    "<command:parameters>$($parameters.ForEach({ Format-Parameter $_ $Page }))</command:parameters>"

    '<command:inputTypes>'
    foreach ($piped in $parameters.Where({ $_.ValueFromPipeline })) {
        "<command:inputType><dev:type><maml:name>$(Format-Type $piped.ParameterType)</maml:name></dev:type>"
        "<maml:description>$(Format-Paragraph "See -$($piped.Name).")</maml:description></command:inputType>"
    }
    '</command:inputTypes>'
    '<command:returnValues><command:returnValue>'
    $outputs = $Cmdlet.OutputType.Count ? (Format-Xml ($Cmdlet.OutputType.Name -join ', ')) : 'None'
    "<dev:type><maml:name>$outputs</maml:name></dev:type>"
    "<maml:description>$(Format-Paragraph $Page.Outputs)</maml:description>"
    '</command:returnValue></command:returnValues>'
    if ($Page.Notes) { "<maml:alertSet><maml:alert>$(Format-Paragraph $Page.Notes)</maml:alert></maml:alertSet>" }

    '<command:examples>'
    $number = 0
    foreach ($example in $Page.Examples) {
        "<command:example><maml:title>Example $((++$number)): $(Format-Xml $example.Title)</maml:title>"
        "<dev:code>$(Format-Xml $example.Code)</dev:code>"
        "<dev:remarks>$(Format-Paragraph $example.Text)<maml:para/></dev:remarks></command:example>"
    }
    '</command:examples>'
    '<command:relatedLinks><maml:navigationLink><maml:linkText>about_QdfPowerShell</maml:linkText>'
    '</maml:navigationLink></command:relatedLinks>'
    '</command:command>'
}

function ConvertTo-Maml([System.Management.Automation.CmdletInfo[]] $Cmdlets, [string] $PageFolder) {
    "<?xml version='1.0' encoding='utf-8'?>"
    "<helpItems schema='maml' xmlns='http://msh'>"
    foreach ($cmdlet in $Cmdlets) {
        $path = Join-Path $PageFolder "$($cmdlet.Name).md"
        if (Test-Path -LiteralPath $path) { Format-Command $cmdlet (Read-HelpPage $path) }
        else { Write-Warning "$($cmdlet.Name) has no help: $path is missing." }
    }
    '</helpItems>'
}
