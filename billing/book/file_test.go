package book_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"

	"meterbook/billing/book"
)

func saved(t *testing.T, text string, as encoding.Encoding) string {
	t.Helper()
	file, err := as.NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestABookSavedOnWindowsIsTheSameBook(t *testing.T) {
	source := sample(t, "azure-scheduler").Source
	for name, as := range map[string]encoding.Encoding{
		"CRLF":                  unicode.UTF8,
		"UTF-8 with a mark":     unicode.UTF8BOM,
		"UTF-16":                unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 big-endian":     unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16 without a mark": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"GBK":                   simplifiedchinese.GBK,
	} {
		if load(t, saved(t, source, as)).Source != source {
			t.Errorf("%s is read as another text", name)
		}
	}
}

func TestABookInACodePageKeepsItsNames(t *testing.T) {
	for name, as := range map[string]encoding.Encoding{
		"Gebühr":             charmap.Windows1252,
		"Aplicação":          charmap.Windows1252, // Its two accents are also one character of GBK.
		"Zoë’s café – 2 × €": charmap.Windows1252,
		"项目":                 simplifiedchinese.GBK,
	} {
		file := saved(t, head+"resource: "+name+" # priced in CNY", as)
		if got := load(t, file).Resource.English; got != name {
			t.Errorf("%s is read as %s", name, got)
		}
	}
}

func TestACodePageThatCannotBeToldIsRefusedAtItsLine(t *testing.T) {
	for _, c := range []struct {
		name string
		as   encoding.Encoding
	}{
		{"Проект", charmap.Windows1251},
		{"コスト", japanese.ShiftJIS},
		{"프로젝트", korean.EUCKR},
		{"工作", traditionalchinese.Big5},
		{"{en: Café, zh: x}", charmap.Windows1252},
		{"{zh: 工作項目}", traditionalchinese.Big5},
	} {
		got := problemsOf(t, saved(t, head+"resource: "+c.name, c.as))
		if got[0].Line != 7 || !strings.Contains(got[0].Message, "save the book as UTF-8") {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func repeated(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

func TestLimits(t *testing.T) {
	stairs := ""
	for i := range 40 {
		stairs += strings.Repeat(" ", i) + "a:\n"
	}
	for _, c := range []struct{ name, yaml, says string }{
		{"nothing", "# only this\n", "book show starter"},
		{"two books", head + "---\n" + head, "one book"},
		{"size", head + strings.Repeat("#", book.MaxBytes), "larger than 1024 KiB"},
		{"size once decoded", saved(t, head+"#"+strings.Repeat("存", 400_000), unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)), "larger than 1024 KiB"},
		{"brackets", "a: " + strings.Repeat("[", 10_000), "32 levels deep"},
		{"dashes", strings.Repeat("- ", 10_000), "32 levels deep"},
		{"indents", stairs, "32 levels deep"},
		{"aliases", "a0: &a0 [x]\n" + repeated(80, "a%[2]d: &a%[2]d [*a%[1]d, *a%[1]d]\n"), "aliases expanded"},
		{"merges", "a: &a {" + repeated(2000, "k%d: %d, ") + "z: 1}\nb: [" + strings.Repeat("{<<: *a}, ", 2000) + "]", "aliases expanded"},
		{"an alias of itself", "a: &a [*a]", "no anchor"},
		{"fields", head + "attributes: {" + repeated(101, "a%d_%d: number, ") + "}", "at most 100 fields"},
		{"inputs", head + "calculator: {inputs: {" + repeated(61, "a%d_%d: {}, ") + "}}", "at most 60 inputs"},
		{"examples", head + "examples: [{name: a, from: 2026-01-01, to: 2126-01-01, total: 0}]", "1000 periods"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := problemsOf(t, c.yaml); !strings.Contains(got.Error(), c.says) {
				t.Errorf("got %.300v", got)
			}
		})
	}
}
