package locale

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"meterbook/billing"
	"meterbook/billing/book"
)

type folder map[string]string

// install loads a folder for the rest of the test, and returns its warnings or its error.
func (f folder) install(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range f {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	c, warnings, err := Load(dir)
	Install(c)
	t.Cleanup(func() { Install(nil) })
	var lines []string
	if err != nil {
		lines = append(lines, "error: "+err.Error())
	}
	for _, w := range warnings {
		lines = append(lines, w.String())
	}
	return strings.ReplaceAll(strings.Join(lines, "\n"), dir+string(filepath.Separator), "")
}

func fault(l Locale, label string, err error) string {
	e, _ := errors.AsType[*billing.Error](err)
	return l.Fault(label, e)
}

func expect(t *testing.T, cases [][2]string) {
	t.Helper()
	for _, c := range cases {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestAddedLanguagesAndRewording(t *testing.T) {
	problems := folder{
		"active.en.json": `{"nav": {"bills": "Statements"}, "errors.required": "is required"}`,
		"active.de.yaml": `
language.name: Deutsch
nav.orders: Bestellungen
nav.balance: ""
layout.date: "{{.Day}}. {{ .MonthName }} {{.Year}}"
month.03: März
default_name.standard: Normal
errors.too_long: "darf höchstens {{.Max}} Bytes lang sein"
errors.out_of_range: "darf höchstens {{.Max}} und mindestens {{.Min}} sein"`,
		"ru.toml": `
["count.days"]
hash = "sha1-0"
one = "{{.N}} день"
few = "{{.N}} дня"
many = "{{.N}} дней"
other = "{{.N}} дня"`,
		"active.pt_br.yml": "nav.orders: Pedidos", "active.hi.yaml": "nav.orders: ऑर्डर", "README.md": "Ours",
	}.install(t)
	in := func(code billing.Language) Locale { return New(code, "", nil) }
	en, de, ru := in("en"), in("de"), in("ru")
	expect(t, [][2]string{
		{problems, ""},
		{fmt.Sprint(Languages()), "[en zh de hi pt-BR ru]"},
		{LanguageName("de") + LanguageName("ru") + LanguageName("zh"), "Deutschru中文"},
		{fmt.Sprintln(Accepted("de-AT"), Accepted("fr,ru;q=0.5"), Accepted("pt"), Accepted("zh-TW"), Accepted("fr")), "de ru pt-BR zh en\n"},
		{en.T("nav.bills") + de.T("nav.bills") + in("zh").T("nav.bills"), "StatementsStatements账单"},
		{de.T("nav.orders") + de.T("nav.balance"), "BestellungenBalance"},
		{string(in("fr").Language), "en"},
		{ru.N("count.days", 21) + ru.N("count.days", 3) + ru.N("count.days", 11), "21 день3 дня11 дней"},
		{ru.N("count.hours", 21), "21 hours"}, // English text takes English's plural rule.
		{de.Date(time.Date(2026, 3, 5, 0, 0, 0, 0, time.UTC)), "5. März 2026"},
		{de.Money(-1_234_567_500_000, "EUR"), "−1.234.567,50\u00a0€"},
		{de.Money(1_500_000, "CHF") + de.Signed(1_500_000, "EUR"), "1,50\u00a0CHF+1,50\u00a0€"},
		{ru.Count(12345) + " " + in("hi").Count(12345678), "12\u00a0345 1,23,45,678"},
		{de.Name(book.Text{English: "Standard", Chinese: "标准"}), "Normal"},
		{fault(en, "Name", billing.CheckName("name", "")), "Name is required."},
		{fault(de, "Name", billing.CheckName("name", strings.Repeat("x", 256))), "Name darf höchstens 255 Bytes lang sein."},
		{fault(de, "Betrag", billing.Invalidf("a", "must be from %s to %s", "1", "9")), "Betrag darf höchstens 9 und mindestens 1 sein."},
	})
}

func TestErrorsInChinese(t *testing.T) {
	zh := New(billing.Chinese, "", nil)
	expect(t, [][2]string{
		{fault(zh, "名称", billing.CheckID("id", "..")), `名称不能是 ".."。`},
		{fault(zh, "", billing.Missing("account", "{{.ID}} %s")), `找不到账户 "{{.ID}} %s"。`},
		{fault(zh, "语言", billing.CheckLanguage("fr", nil)), "语言只能是 en 或 zh。"},
		{fault(zh, "", billing.Invalidf("", "line %d is odd", 3)), "Line 3 is odd."},
	})
}

func TestProblemsNameTheFileAndTheID(t *testing.T) {
	const name = "active.de.yaml"
	aliases := "a0: &a0 {x: y}\n"
	for i := range 9 {
		aliases += strings.NewReplacer("N", fmt.Sprint(i+1), "P", fmt.Sprint(i)).Replace("aN: &aN {a: *aP, b: *aP, c: *aP, d: *aP, e: *aP}\n")
	}
	for _, c := range []struct {
		files folder
		want  string
	}{
		{folder{name: "nav.bils: x"}, name + ": nav.bils: ignored: unknown message id"},
		{folder{name: `order.pay: "{{.Sum}}"`}, name + ": order.pay: ignored: unknown placeholder {{.Sum}}; the message has {{.Amount}}"},
		{folder{name: `order.pay: "Zahlen {amount}"`}, name + ": order.pay: the placeholder {{.Amount}} is left out"},
		{folder{name: `save: "{{if 1}}"`}, name + `: save: ignored: "{{if 1}}" is not a placeholder`},
		{folder{name: `count.days: "{{.N}} Tage"`}, name + `: count.days: the plural form "one" is missing`},
		{folder{name: `count.days: {one: Tag}`}, name + `: count.days: ignored: the plural form "other" is missing`},
		{folder{name: "save: " + strings.Repeat("x", 4001)}, name + ": save: ignored: the text is longer than 4000 bytes"},
		{folder{name: "# Nothing\n"}, name + ": the file has no messages"},
		{folder{"translate.de.toml": ""}, "translate.de.toml: ignored until goi18n merge"},
		{folder{name + ".txt": ""}, name + ".txt: ignored, because its name"},
		{folder{name: "save: [a, b]"}, "error: " + name + ": save: expected a text"},
		{folder{name: "count.days: {one: a, othre: b}"}, "error: " + name + ": count.days: reserved keys [one] mixed"},
		{folder{name: "nav.bills: a\nnav: {bills: b}"}, "error: " + name + ": nav.bills: the id appears twice"},
		{folder{name: "save: a\nsave: b"}, "error: " + name + ": [2:1]"},
		{folder{name: "save: a\ncancel: L\xf6schen"}, "error: " + name + ": line 2 is not UTF-8"},
		{folder{name: aliases}, "error: " + name + ": a7."},
		{folder{name: strings.Repeat("#", 2<<20+1)}, "error: " + name + ": the file is larger than 2 MiB"},
		{folder{"de.json": "{\n\"save\" 1}"}, "error: de.json: line 2: "},
		{folder{"german.yaml": ""}, "error: german.yaml: the name must have a language code"},
		{folder{"zh.yaml": "", "zh-CN.toml": ""}, "error: zh-CN.toml and zh.yaml are both for the language zh"},
	} {
		if got := c.files.install(t); !strings.HasPrefix(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestYAMLSyntaxErrorsSuggestTheFix(t *testing.T) {
	for content, want := range map[string]string{
		"count.days:\n\tother: Tage":         "not tabs",
		"order.pay: {{.Amount}} zahlen":      "double quotes",
		"order.pay: {{.Amount}}":             "double quotes",
		"save:\u00a0Speichern\ncancel: Nein": "non-breaking space",
	} {
		if got := (folder{"de.yaml": content}).install(t); !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	const plain = "cancel: |\n  Löschen\nsave: Speichern\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	if err != nil {
		t.Fatal(err)
	}
	for _, content := range []string{"\uFEFF" + plain, strings.ReplaceAll(plain, "\n", "\r\n"), wide} {
		problems := folder{"active.de.yaml": content}.install(t)
		de := New("de", "", nil)
		expect(t, [][2]string{{problems + de.T("cancel") + de.T("save"), "LöschenSpeichern"}})
	}
}

func TestTheBuiltInFilesPassTheOperatorsChecks(t *testing.T) {
	files := folder{}
	for _, code := range builtInLanguages {
		content, err := BuiltInFile(code)
		if err != nil {
			t.Fatal(err)
		}
		files[string(code)+".yaml"] = string(content)
	}
	expect(t, [][2]string{{files.install(t), ""}})
}
