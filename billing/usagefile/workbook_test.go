package usagefile_test

import (
	"archive/zip"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// saved writes a workbook with an independent library. Its first sheet is empty.
func saved(from1904 bool, sheets map[string][][]any) string {
	f := excelize.NewFile()
	must(f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	for name, rows := range sheets {
		_, err := f.NewSheet(name)
		must(err)
		for i, row := range rows {
			at, err := excelize.CoordinatesToCellName(1, i+1)
			must(errors.Join(err, f.SetSheetRow(name, at, &row)))
		}
	}
	out, err := f.WriteToBuffer()
	must(errors.Join(err, f.Close()))
	return out.String()
}

func inline(texts ...string) string {
	return `<c t="inlineStr"><is><t>` + strings.Join(texts, `</t></is></c><c t="inlineStr"><is><t>`) + `</t></is></c>`
}

// packed writes a workbook around some rows of XML. Style 1 is a date; style 2 only has a d in a literal.
func packed(rows string) string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for _, part := range [][2]string{
		{"xl/workbook.xml", `<workbook><sheets><sheet name="S" r:id="r1"/></sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="r1" Target="/xl/s.xml"/></Relationships>`},
		{"xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[Red]0&quot; days&quot;"/></numFmts>` +
			`<cellXfs><xf/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></styleSheet>`},
		{"xl/sharedStrings.xml", `<sst><si><r><t>1</t></r><r><t>_x0032_</t></r><rPh><t>3</t></rPh></si></sst>`},
		{"xl/s.xml", `<worksheet><sheetData><row>` + inline("id", "subject", "type", "time", "bytes") + `</row>` + rows + `</sheetData></worksheet>`},
	} {
		w, err := archive.Create(part[0])
		must(err)
		_, err = io.WriteString(w, part[1])
		must(err)
	}
	must(archive.Close())
	return out.String()
}

// rowWith is the event A at 09:30, which is 0.3958… of day 46113, with another last cell.
func rowWith(cell string) string {
	return `<row r="5">` + inline("a", "p", "storage") + `<c s="1"><v>46113.395833333336</v></c>` + cell + `</row>`
}

var cells = map[string]string{
	`<c><v>7</v></c><c r="XFD5" s="2"/>`:   eventA,
	`<c s="2"><f>3+4</f><v>7</v></c>`:      eventA,
	`<c><v>0.17699999999999999</v></c>`:    `…{"bytes":0.177}`,
	`<c><v>1.125</v></c>`:                  `…{"bytes":1.125}`,
	`<c><v>3.335078339E+11</v></c>`:        `…{"bytes":333507833900}`,
	`<c><v>1125899906842624</v></c>`:       `…{"bytes":1125899906842624}`,
	`<c t="s"><v>0</v></c>`:                `…{"bytes":12}`,
	`<c><v>1125899906842620</v></c>`:       `bad row 5: column "bytes": …a spreadsheet rounded it…`,
	`<c s="1"><v>46143</v></c>`:            `bad row 5: column "bytes": "2026-05-01 00:00:00" is not a number`,
	`<c t="e"><v>#REF!</v></c>`:            `bad row 5: column "bytes": …#REF!…`,
	`<c><f>3+4</f></c>`:                    `bad row 5: column "bytes": its formula…`,
	`<c t="s"><v>1</v></c>`:                "refused: the workbook is damaged…",
	`<c r="A5"><v>1</v></c>`:               "refused: …out of order",
	`<c r="ZZZZZZZZZZZZZZZ5"><v>1</v></c>`: "refused: row 5 has more than 1000 columns",
	`<c><v>7`:                              "refused: the workbook is damaged…",
}

func TestWorkbookCells(t *testing.T) {
	var examples []example
	for cell, want := range cells {
		examples = append(examples, example{name: cell, file: packed(rowWith(cell)), want: lines(want)})
	}
	check(t, examples)
}

func TestWorkbooks(t *testing.T) {
	titles := []any{"id", "time", "subject", "type", "bytes"}
	a := [][]any{{"April"}, {}, titles, {"a", time.Date(2026, 4, 1, 9, 30, 0, 0, time.UTC), "p", "storage", 7}}
	b := [][]any{titles, {"b", "2026-04-01 10:30", "p", "storage", "8"}}
	two := saved(false, map[string][][]any{"A": a, "B": b})
	check(t, []example{
		{name: "the sheet with a header", file: saved(false, map[string][][]any{"A": a}), want: lines(eventA)},
		{name: "1904", file: saved(true, map[string][][]any{"A": a}), want: lines(eventA)},
		{name: "two sheets", file: two, want: lines("…storage…", "…storage…")},
		{name: "two sheets, told", file: two, options: options{Sheet: "b"}, want: lines(eventB)},
		{name: "no such sheet", file: two, options: options{Sheet: "C"}, want: lines(`refused: --sheet "C" …"Sheet1"…`)},
		{name: "cut off", file: two[:len(two)/2], want: lines("refused: the workbook is damaged…")},
		{name: "expansion", file: packed(strings.Repeat("<row/>", 1<<20)), want: lines("refused: …over 200 times its size…")},
	})
}

func TestIDsInAWorkbookKeepTheirSpelling(t *testing.T) {
	const id = "7c9e6679-7425-40de-944b-e07fc1f90ae7"
	rows, want := [][]any{{"id", "time", "subject", "type", "bytes"}}, []string{}
	for _, spelling := range []string{id, strings.ToUpper(id), "{" + id + "}", strings.ReplaceAll(id, "-", ""), "ÿ"} {
		rows, want = append(rows, []any{spelling, "2026-04-01", "p", "storage", 7}), append(want, "…/"+spelling+" p storage…")
	}
	check(t, []example{{"UUIDs", saved(false, map[string][][]any{"S": rows}), options{}, want}})
}
