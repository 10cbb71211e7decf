<#
.SYNOPSIS
Lists what scripts can rely on in the built module: cmdlets, parameters, public types and error ids.

.PARAMETER Update
Rewrites the record that the tests compare with, after a change that was meant.
#>
param([switch] $Update)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/build/Common.ps1"
Import-Module $ModuleManifest

function Format-Type([type] $Type) {
    if ($inner = [Nullable]::GetUnderlyingType($Type)) { return "$(Format-Type $inner)?" }
    if (-not $Type.IsGenericType) { return $Type.Name }
    "$($Type.Name -replace '`.*')<$($Type.GetGenericArguments().ForEach({ Format-Type $_ }) -join ', ')>"
}

# Ordinal, so that the record is the same in every culture.
function Format-Sorted([string] $Indent) {
    [string[]] $lines = @($input)
    [Array]::Sort($lines, [StringComparer]::Ordinal)
    $lines.ForEach({ "$Indent$_" })
}

function Format-Parameter([System.Management.Automation.ParameterMetadata] $Parameter) {
    $uses = foreach ($set in $Parameter.ParameterSets.GetEnumerator()) {
        if ($set.Key -ne '__AllParameterSets') { "set=$($set.Key)" }
        if ($set.Value.IsMandatory) { 'mandatory' }
        if ($set.Value.Position -ge 0) { "position=$($set.Value.Position)" }
        if ($set.Value.ValueFromPipeline) { 'pipeline' }
        if ($set.Value.ValueFromPipelineByPropertyName) { 'pipeline-by-name' }
    }
    @(
        "-$($Parameter.Name)"
        Format-Type $Parameter.ParameterType
        $uses
        $Parameter.Aliases.ForEach({ "alias=$_" })
    ) -join ' '
}

function Format-Member([type] $Type) {
    if ($Type.IsEnum) { return $Type.GetEnumNames() }
    $declared = [System.Reflection.BindingFlags] 'Public, Instance, Static, DeclaredOnly'
    $ofEveryRecord = 'Equals', 'GetHashCode', 'ToString', 'Deconstruct', '<Clone>$'
    $Type.GetProperties($declared).ForEach({ "$($_.Name) $(Format-Type $_.PropertyType)" })
    $Type.GetFields($declared).ForEach({ "$($_.Name) $(Format-Type $_.FieldType)" })
    foreach ($method in $Type.GetMethods($declared)) {
        if ($method.IsSpecialName -or $method.Name -in $ofEveryRecord) { continue }
        $parameters = $method.GetParameters().ForEach({ Format-Type $_.ParameterType }) -join ', '
        "$($method.Name)($parameters) $(Format-Type $method.ReturnType)"
    }
}

$cmdlets = (Get-Module QdfPowerShell).ExportedCmdlets.Keys | Format-Sorted | ForEach-Object { Get-Command $_ }
$context = [System.Runtime.Loader.AssemblyLoadContext]::GetLoadContext($cmdlets[0].ImplementingType.Assembly)
$types = $context.Assemblies.Where({ $_.GetName().Name -like 'Qdf*' }).ForEach({ $_.GetTypes() })
$public = $types.Where({ $_.IsVisible -and -not $_.IsSubclassOf([System.Management.Automation.Cmdlet]) }) |
    Group-Object FullName -AsHashTable -AsString

$surface = @(
    foreach ($cmdlet in $cmdlets) {
        "cmdlet $($cmdlet.Name) -> $($cmdlet.OutputType.Count ? $cmdlet.OutputType.Name -join ', ' : 'nothing')"
        $cmdlet.Parameters.Values | Where-Object Name -NotIn ([System.Management.Automation.Cmdlet]::CommonParameters) |
            ForEach-Object { Format-Parameter $_ } | Format-Sorted '    '
    }
    foreach ($name in $public.Keys | Format-Sorted) {
        "type $name"
        Format-Member $public[$name][0] | Format-Sorted '    '
    }
    $constants = $types.Where({ $_.Name.EndsWith('Errors') }).ForEach({ $_.GetFields() }).Where({ $_.IsLiteral })
    $constants.ForEach({ $_.GetRawConstantValue() }) |
        Select-Object -Unique | Format-Sorted 'error '
)

if ($Update) {
    [System.IO.File]::WriteAllText("$RepositoryRoot/tests/Pester/PublicSurface.txt", ($surface -join "`n") + "`n")
}
else { $surface }
