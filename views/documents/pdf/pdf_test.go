package pdf_test

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"meterbook/store/storetest"
	"meterbook/views/documents/pdf"
	"meterbook/web/webtest/pdftest"
)

func write(content func(*pdf.Document)) []byte {
	d := pdf.New("Test", "", time.Time{})
	content(d)
	return storetest.Must(d.Finish(func(page, pages int) string { return fmt.Sprintf("page %d/%d", page, pages) }))
}

func TestNoCharacterVanishes(t *testing.T) {
	for text, want := range map[string]string{
		"蓝山数据 ООО «Ромашка» Ünïcødé 😀":  "蓝山数据 ООО «Ромашка» Ünïcødé 😀",
		"㈜한빛소프트 똠방각하 뷁":                 "㈜한빛소프트 똠방각하 뷁",
		"Rocket 🚀 Ltd":                  "Rocket [U+1F680] Ltd",
		"a\u200d\ufe0f\x00b e\u0301\tc": "ab é c",
		"(x) \\ \xff \uffff \U0010ffff": "(x) \\ \ufffd [U+FFFF] [U+10FFFF]",
		"−¥1 € ₹ ₽ ₩ × ÷ → ·":           "−¥1 € ₹ ₽ ₩ × ÷ → ·",
	} {
		for _, style := range []pdf.Style{pdf.Plain, pdf.Strong} {
			pdftest.Want(t, write(func(d *pdf.Document) { d.Text(style, text) }), want)
		}
	}
}

func TestLongTextsWrapInsideTheirColumn(t *testing.T) {
	texts := []string{strings.Repeat("W", 255), strings.Repeat("数据", 60), strings.Repeat("Общество с ", 20), strings.Repeat("line\n", 150)}
	file := write(func(d *pdf.Document) {
		for _, text := range texts {
			d.Row([]pdf.Column{{Percent: 50}, {Percent: 50}}, pdf.Cell{Text: text})
		}
	})
	pdftest.Want(t, file, texts[:3]...)
	if got := strings.Count(pdftest.Text(t, file), "line"); got != 150 {
		t.Errorf("%d of 150 lines are there", got)
	}
	corners := regexp.MustCompile(`xMax="(\d+)[.\d]*" yMax="(\d+)`).FindAllStringSubmatch(pdftest.Text(t, file, "-bbox"), -1)
	if len(corners) < 150 {
		t.Fatalf("found only %d words", len(corners))
	}
	for _, corner := range corners {
		if storetest.Must(strconv.Atoi(corner[1])) > 595/2 || storetest.Must(strconv.Atoi(corner[2])) > 820 {
			t.Errorf("a word leaves the left half of the page: %s", corner[0])
		}
	}
}

func TestATableRunsOnWithItsHeadings(t *testing.T) {
	columns, rows := []pdf.Column{{Percent: 50}, {Percent: 50, Right: true}}, make([]string, 120)
	file := write(func(d *pdf.Document) {
		d.Table(columns, []string{"Name", "Amount"}, func() {
			for i := range rows {
				rows[i] = fmt.Sprintf("row %d $%d.00", i, i)
				d.Row(columns, pdf.Cells(pdf.Plain, fmt.Sprint("row ", i), fmt.Sprintf("$%d.00", i))...)
			}
		})
		d.Text(pdf.Plain, "完") // A font that is first needed on a later page.
	})
	pdftest.Want(t, file, append([]string{"page 1/3 Name Amount", "page 2/3 Name Amount", "完 page 3/3"}, rows...)...)
}
