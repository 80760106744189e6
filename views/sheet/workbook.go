package sheet

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// What a spreadsheet can hold.
const (
	maxRows       = 1 << 20
	maxCharacters = 1<<15 - 1
	maxDigits     = 15
)

// workbook writes the XML itself, because excelize keeps a whole sheet on disk and sends nothing until it is
// complete. Rows that do not fit in a sheet continue in the next.
type workbook struct {
	zip                   *zip.Writer
	sheet                 io.Writer
	header                []Cell
	sheets, rows, maxRows int
	row                   bytes.Buffer
}

func newWorkbook(w io.Writer, header []Cell, maxRows int) (*workbook, error) {
	b := &workbook{zip: zip.NewWriter(w), header: header, maxRows: maxRows}
	b.zip.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		return flate.NewWriter(w, flate.BestSpeed)
	})
	return b, b.startSheet()
}

const (
	schemas    = "http://schemas.openxmlformats.org/"
	mainSchema = schemas + "spreadsheetml/2006/main"
	relation   = schemas + "officeDocument/2006/relationships"
	endSheet   = `</sheetData></worksheet>`
)

func (b *workbook) startSheet() (err error) {
	b.sheets++
	b.rows = 0
	if b.sheet, err = b.zip.Create(fmt.Sprintf("xl/worksheets/sheet%d.xml", b.sheets)); err != nil {
		return err
	}
	if _, err := fmt.Fprintf(b.sheet, xml.Header+`<worksheet xmlns="%s"><sheetViews><sheetView workbookViewId="0">`+
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`+
		`<cols><col min="1" max="%d" width="24" customWidth="1"/></cols><sheetData>`, mainSchema, len(b.header)); err != nil {
		return err
	}
	return b.Row(b.header)
}

func (b *workbook) Row(cells []Cell) error {
	if b.rows == b.maxRows {
		if _, err := io.WriteString(b.sheet, endSheet); err != nil {
			return err
		}
		if err := b.startSheet(); err != nil {
			return err
		}
	}
	b.rows++
	b.row.Reset()
	number := strconv.Itoa(b.rows)
	b.row.WriteString(`<row r="` + number + `">`)
	for i, c := range cells {
		if c.text == "" {
			continue
		}
		b.row.WriteString(`<c r="` + columnName(i) + number)
		// A whole number that a spreadsheet would round stays text.
		if c.isNumber && (len(c.text) <= maxDigits || strings.Contains(c.text, ".")) {
			b.row.WriteString(`"><v>` + c.text + `</v></c>`)
			continue
		}
		b.row.WriteString(`" t="inlineStr"><is><t xml:space="preserve">`)
		if err := xml.EscapeText(&b.row, []byte(cellText(c.text))); err != nil {
			return err
		}
		b.row.WriteString(`</t></is></c>`)
	}
	b.row.WriteString(`</row>`)
	_, err := b.sheet.Write(b.row.Bytes())
	return err
}

func columnName(index int) string {
	name := string(rune('A' + index%26))
	if index >= 26 {
		return columnName(index/26-1) + name
	}
	return name
}

// escapeLike is text that a spreadsheet would read as the escape of a character.
var escapeLike = regexp.MustCompile(`_(x[0-9A-Fa-f]{4}_)`)

func cellText(text string) string {
	// The cell's type keeps it from being a formula. Only what the reader of usage files would unwrap is guarded.
	if strings.HasPrefix(text, "'") && needsEscape(text) || strings.HasPrefix(text, `="`) {
		text = "'" + text
	}
	if len(text) > maxCharacters {
		if units := utf16.Encode([]rune(text)); len(units) > maxCharacters {
			text = string(utf16.Decode(units[:maxCharacters-1])) + "…"
		}
	}
	if strings.Contains(text, "_x") {
		text = escapeLike.ReplaceAllString(text, "_x005F_$1")
	}
	return text
}

func (b *workbook) Close() error {
	if _, err := io.WriteString(b.sheet, endSheet); err != nil {
		return err
	}
	const kind = "application/vnd.openxmlformats-officedocument.spreadsheetml."
	const links = `<Relationships xmlns="` + schemas + `package/2006/relationships">`
	var types, sheets, targets strings.Builder
	for n := 1; n <= b.sheets; n++ {
		fmt.Fprintf(&types, `<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, n, kind)
		fmt.Fprintf(&sheets, `<sheet name="Sheet%d" sheetId="%[1]d" r:id="rId%[1]d"/>`, n)
		fmt.Fprintf(&targets,
			`<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, n, relation)
	}
	for _, part := range [][2]string{
		{"[Content_Types].xml", `<Types xmlns="` + schemas + `package/2006/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` +
			`<Override PartName="/xl/workbook.xml" ContentType="` + kind + `sheet.main+xml"/>` +
			types.String() + `</Types>`},
		{
			"_rels/.rels",
			links + `<Relationship Id="rId1" Type="` + relation + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		},
		{"xl/workbook.xml", `<workbook xmlns="` + mainSchema + `" xmlns:r="` + relation +
			`"><bookViews><workbookView/></bookViews>` +
			`<sheets>` + sheets.String() + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", links + targets.String() + `</Relationships>`},
	} {
		w, err := b.zip.Create(part[0])
		if err != nil {
			return err
		}
		if _, err := io.WriteString(w, xml.Header+part[1]); err != nil {
			return err
		}
	}
	return b.zip.Close()
}
