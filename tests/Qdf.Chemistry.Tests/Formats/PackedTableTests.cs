using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public sealed class PackedTableTests : IDisposable
{
    private const string Schemas = "http://schemas.openxmlformats.org";

    private static readonly string Rows = $"""
        <row r="1">{Text("A1", "Run 2")}</row><row r="3">{Text("A3", "id")}{Text("C3", "E (eV)")}</row>
        <row r="4">{Text("A4", "water")}<c r="C4"><v>-1.5</v></c></row>
        <row r="5">{Text("A5", "acid")}<c r="C5"><f>C4*1.5</f><v>-2.25</v></c></row>
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Labels_may_be_compressed_or_in_a_workbook()
    {
        Join("a.csv.gz", Gzip("id,e\nwater,-1.5\nacid,-2.25".Bytes())).IsWaterAndAcid();
        ReadResult result = Join("a.xlsx", Workbook(Rows.Bytes()));
        result.IsWaterAndAcid();
        Assert.Equal("E=eV", result.Molecules[0].Units.ToString());
    }

    [Fact]
    public void A_cell_with_an_error_is_reported_by_its_row() =>
        Join("a.xlsx", Workbook(Rows.Edit("<c r=\"C4\"><v>-1.5", "<c r=\"C4\" t=\"e\"><v>#DIV/0!").Bytes()))
            .Failed(DataErrors.MissingLabel, 4, "acid");

    [Fact]
    public void A_mutated_workbook_gives_labels_or_one_of_our_errors() =>
        Seeded.Check(FuzzTests.Mutations(Rows.Bytes()), 150, rows =>
            Assert.True(Record.Exception(() => Join("a.xlsx", Workbook(rows))) is null or QdfException)
        );

    private static string Text(string cell, string text) =>
        $"""<c r="{cell}" t="inlineStr"><is><t>{text}</t></is></c>""";

    private static byte[] Workbook(byte[] rows) =>
        Zip(
            (
                "xl/workbook.xml",
                $"""
                <workbook xmlns="{Schemas}/spreadsheetml/2006/main"
                xmlns:r="{Schemas}/officeDocument/2006/relationships">
                <sheets><sheet name="One" sheetId="1" r:id="r1"/></sheets></workbook>
                """.Bytes()
            ),
            (
                "xl/_rels/workbook.xml.rels",
                $"""
                <Relationships xmlns="{Schemas}/package/2006/relationships">
                <Relationship Id="r1" Type="{Schemas}/officeDocument/2006/relationships/worksheet"
                Target="worksheets/sheet1.xml"/>
                </Relationships>
                """.Bytes()
            ),
            (
                "xl/worksheets/sheet1.xml",
                [
                    .. $"""<worksheet xmlns="{Schemas}/spreadsheetml/2006/main"><sheetData>""".Bytes(),
                    .. rows,
                    .. "</sheetData></worksheet>"u8,
                ]
            )
        );

    private ReadResult Join(string name, byte[] bytes)
    {
        File.WriteAllBytes(_folder[name], bytes);
        return Import([new("water", [.. Water]), new("acid", [.. Acid])], new() { LabelPath = _folder[name] });
    }
}
