package sheet

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"meterbook/billing/exact"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fill(t *testing.T, w Writer, rows ...[]Cell) {
	t.Helper()
	for _, row := range rows {
		if err := w.Row(row); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
}

func TestCSVGuardsTextButNotNumbers(t *testing.T) {
	var file bytes.Buffer
	fill(t, must(New(&file, CSV, []string{"=a"})), []Cell{
		Text("=1+1"), Text("+1"), Text("-1"), Text("@x"), Text("\t=1"), Text("'=1"), Text("it's"), Text("a-b"), {}, Number(exact.Int(-1)),
	})
	if want := "'=a\n'=1+1,'+1,'-1,'@x,'\t=1,''=1,it's,a-b,,-1\n"; file.String() != want {
		t.Errorf("got %q, want %q", file.String(), want)
	}
}

func TestAnotherReaderFindsTextAndNumbersInAWorkbook(t *testing.T) {
	texts := []string{"=1+1", "+1", "-1", "@x", "007", " <a> & 蓝山\n😀", "1234567890123456789"}
	row := make([]Cell, 28)
	for i, text := range texts {
		row[i] = Text(text)
	}
	row[6], row[7], row[27] = Number(exact.Int(1234567890123456789)), Text(strings.Repeat("😀", 20_000)), Number(exact.Ratio(-3, 2))
	var file bytes.Buffer
	fill(t, must(New(&file, XLSX, []string{"a"})), row)
	b := must(excelize.OpenReader(&file))
	for i, want := range texts {
		cell := fmt.Sprintf("%c2", 'A'+i)
		if got := must(b.GetCellValue("Sheet1", cell)); got != want || must(b.GetCellType("Sheet1", cell)) != excelize.CellTypeInlineString {
			t.Errorf("%s is %q, want the text %q", cell, got, want)
		}
	}
	if got := must(b.GetCellValue("Sheet1", "H2")); got != strings.Repeat("😀", 16_383)+"…" {
		t.Errorf("a long text was cut to %d bytes", len(got))
	}
	if got := must(b.GetCellValue("Sheet1", "AB2")); got != "-1.5" || must(b.GetCellType("Sheet1", "AB2")) == excelize.CellTypeInlineString {
		t.Errorf("AB2 is %q, want the number -1.5", got)
	}
}

func TestAFullSheetGoesOnInTheNext(t *testing.T) {
	var file bytes.Buffer
	fill(t, must(newWorkbook(&file, []Cell{Text("id")}, 3)), []Cell{Text("a")}, []Cell{Text("b")}, []Cell{Text("c")})
	b := must(excelize.OpenReader(&file))
	if got := fmt.Sprint(must(b.GetRows("Sheet1")), must(b.GetRows("Sheet2"))); got != "[[id] [a] [b]] [[id] [c]]" {
		t.Error(got)
	}
}
