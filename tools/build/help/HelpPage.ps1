# Reads the Markdown pages that Get-Help is made from. The format is in docs/development.md.

function ConvertTo-PlainText([string] $Markdown) {
    # Code spans keep their asterisks and brackets.
    $Markdown -replace '`([^`]+)`|\*\*([^*]+)\*\*|\[([^\]]+)\]\([^)]+\)', {
        $_.Groups[1].Value + $_.Groups[2].Value + $_.Groups[3].Value -replace '`'
    }
}

# Gives one object a block: Level (of a heading, else 0), Language (of a code block) and Text.
function Read-MarkdownBlock([string] $Path) {
    $markdown = (Get-Content -LiteralPath $Path -Raw).ReplaceLineEndings("`n")
    foreach ($block in (ConvertFrom-Markdown -InputObject $markdown).Tokens) {
        if ($block.Span.IsEmpty -or $block -is [Markdig.Syntax.LinkReferenceDefinitionGroup]) { continue }
        $source = $markdown.Substring($block.Span.Start, $block.Span.Length).Trim()
        $isCode = $block -is [Markdig.Syntax.FencedCodeBlock]
        $isProse = $block -is [Markdig.Syntax.ParagraphBlock] -and -not $source.StartsWith('|')
        [pscustomobject] @{
            Level    = $block -is [Markdig.Syntax.HeadingBlock] ? $block.Level : 0
            Language = $isCode ? $block.Info : $null
            Text     = if ($isCode) { $block.Lines.ToString() }
            elseif ($isProse) { ConvertTo-PlainText ($source -replace '\s*\n\s*', ' ') }
            else { ConvertTo-PlainText ($source -replace '^#+\s*') }
        }
    }
}

function Read-HelpPage([string] $Path) {
    $page = @{ Synopsis = @(); Description = @(); Outputs = @(); Notes = @(); Examples = @(); Parameters = @{} }
    $section = 'Synopsis'
    $item = $null
    foreach ($block in Read-MarkdownBlock $Path) {
        if ($block.Level -eq 1) { continue }
        if ($block.Level -eq 2) {
            $section = $block.Text
            $item = $null
            if (-not $page.ContainsKey($section)) {
                $section = 'Notes'
                $page.Notes += $block.Text
            }
        }
        elseif ($block.Level -eq 3 -and $section -in 'Examples', 'Parameters') {
            $item = @{ Title = $block.Text; Code = $null; Text = @() }
            if ($section -eq 'Examples') { $page.Examples += $item }
            else { [regex]::Matches($block.Text, '-(\w+)').ForEach({ $page.Parameters[$_.Groups[1].Value] = $item }) }
        }
        elseif ($item -and $section -eq 'Examples' -and $block.Language -eq 'powershell') {
            $item.Code = (@($item.Code; $block.Text) -ne $null) -join "`n"
        }
        elseif ($item) { $item.Text += $block.Text }
        elseif ($section -in 'Examples', 'Parameters') { $page.Description += $block.Text }
        else { $page[$section] += $block.Text }
    }
    $page
}

# The text of an about_ topic, which Get-Help shows as it is.
function ConvertTo-AboutTopic([string] $Path) {
    'TOPIC'
    "    $([System.IO.Path]::GetFileNameWithoutExtension($Path))"
    ''
    foreach ($block in Read-MarkdownBlock $Path) {
        if ($block.Level -eq 1) { 'SHORT DESCRIPTION' }
        elseif ($block.Level -gt 1) { $block.Text.ToUpperInvariant() }
        else {
            if ($block.Language) { $block.Text -replace '(?m)^', '        ' }
            else { ($block.Text -replace '(.{1,76})(?: |\n|$)', "    `$1`n").TrimEnd() }
            ''
        }
    }
}
