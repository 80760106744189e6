package locale

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

var placeholder = regexp.MustCompile(`\{(\w+)\}`)

func placeholders(text string) []string {
	names := placeholder.FindAllString(text, -1)
	slices.Sort(names)
	return slices.Compact(names)
}

func TestEveryMessageHasBothLanguagesWithTheSamePlaceholders(t *testing.T) {
	for key, forms := range messages() {
		english, chinese := forms[len(forms)-2], forms[len(forms)-1]
		if slices.Contains(forms, "") || !slices.Equal(placeholders(english), placeholders(chinese)) {
			t.Errorf("%s: %q and %q do not match", key, english, chinese)
		}
	}
}

// sources visits the hand-written source below some folders of the module.
func sources(t *testing.T, visit func(path, text string), roots ...string) {
	t.Helper()
	for _, root := range roots {
		err := filepath.WalkDir("../../"+root, func(path string, _ fs.DirEntry, err error) error {
			if ext := filepath.Ext(path); err != nil || ext != ".go" && ext != ".templ" || strings.HasSuffix(path, "_test.go") || strings.HasSuffix(path, "_templ.go") {
				return err
			}
			text, err := os.ReadFile(path)
			visit(filepath.ToSlash(path), string(text))
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestEveryMessageThatIsUsedExistsAndIsFilledIn(t *testing.T) {
	all, calls := messages(), 0
	call := regexp.MustCompile(`\.([TN])\("([\w.]+)"([,)])`)
	sources(t, func(path, text string) {
		for _, at := range call.FindAllStringSubmatchIndex(text, -1) {
			calls++
			key, rest := text[at[4]:at[5]], text[at[1]:min(at[1]+600, len(text))]
			if all[key] == nil {
				t.Errorf("%s: %s is not in the catalogue", path, key)
				continue
			}
			for _, name := range placeholders(all[key][len(all[key])-1]) {
				counted := name == "{n}" && text[at[2]] == 'N'
				if !counted && (text[at[6]] == ')' || !strings.Contains(rest, `"`+name[1:len(name)-1]+`"`) && !strings.Contains(rest, "...)")) {
					t.Errorf("%s: %s is not given %s", path, key, name)
				}
			}
		}
	}, "views", "web", "jobs")
	if calls == 0 {
		t.Fatal("found no messages in the source")
	}
}

func TestErrorsAboutFormsHaveChinese(t *testing.T) {
	call := regexp.MustCompile(`Invalidf\([^,\n]+, ("(?:[^"\\]|\\.)*")`)
	sources(t, func(path, text string) {
		for _, match := range call.FindAllStringSubmatch(text, -1) {
			if format, _ := strconv.Unquote(match[1]); faults()[format] == "" && !strings.Contains(path, "/api/") {
				t.Errorf("%s: faults.yaml lacks %s", path, match[1])
			}
		}
	}, "web")
	verb := regexp.MustCompile(`%[.\d]*[a-z]`)
	for english, chinese := range faults() {
		if !strings.Contains(chinese, "%[") && !slices.Equal(verb.FindAllString(english, -1), verb.FindAllString(chinese, -1)) {
			t.Errorf("%q and %q take different values", english, chinese)
		}
	}
}

func TestFormats(t *testing.T) {
	kolkata, _ := time.LoadLocation("Asia/Kolkata")
	en, zh := New(billing.English, "", kolkata), New(billing.Chinese, "America/New_York", kolkata)
	at := time.Date(2018, 4, 4, 19, 0, 0, 0, time.UTC)
	column := NewColumn("USD", []money.Amount{1_500_000, 15_000}, func(a money.Amount) []money.Amount { return []money.Amount{a} })
	for _, c := range [][2]string{
		{en.Money(1_241_376_000, "CNY"), "¥1,241.376"},
		{en.Money(-490_000_000, "USD"), "−$490.00"},
		{en.Money(500_000_000, "JPY"), "JP¥500"},
		{en.Money(1_500_000, "CHF"), "CHF\u00a01.50"},
		{column.Money(1_500_000) + column.Signed(15_000), "$1.500+$0.015"},
		{en.About(exact.Scaled(765, -3), "CNY"), "¥0.76"},
		{en.Number(exact.Ratio(2, 3)), "0.667"},
		{en.Number(exact.Ratio(508, 1<<30)), "0.00000047"},
		{en.Percent(exact.Int(28), exact.Int(8624)), "<1%"},
		{en.Time(at), "5 April 2018, 00:30 (UTC+5:30)"},
		{zh.Time(at), "2018年4月4日 15:00（UTC−4）"},
		{en.N("count.days", 1) + en.N("count.days", 1200), "1 day1,200 days"},
		{en.T("title.pair", "first", "{second}", "second", "b"), "{second}, b"},
		{string(Accepted("zh-TW,en;q=0.5") + Accepted("de") + Accepted("en-GB,zh;q=0.8")), "zhenen"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
