// Package locale words and formats things for one reader.
package locale

import (
	"cmp"
	"embed"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/goccy/go-yaml"
	"github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/nicksnyder/go-i18n/v2/i18n/template"
	"golang.org/x/text/language"

	"meterbook/billing"
	"meterbook/billing/book"
)

// Each message is [English, Chinese], or [English for one, English for many,
// Chinese]. They stand side by side so that neither is changed alone.
//
//go:embed messages/*.yaml faults.yaml
var files embed.FS

func mustParse[T any](name string) map[string]T {
	var parsed map[string]T
	text, err := files.ReadFile(name)
	if err == nil {
		err = yaml.Unmarshal(text, &parsed)
	}
	if err != nil {
		panic(fmt.Errorf("%s: %w", name, err)) // The files are embedded, and a test reads them all.
	}
	return parsed
}

func messages() map[string][]string {
	all := map[string][]string{}
	entries, _ := files.ReadDir("messages") // The embed pattern guarantees it.
	for _, entry := range entries {
		for key, forms := range mustParse[[]string]("messages/" + entry.Name()) {
			if all[key] != nil || len(forms) < 2 || len(forms) > 3 {
				panic(entry.Name() + ": " + key + " is there twice, or lacks a language")
			}
			all[key] = forms
		}
	}
	return all
}

var localizers = sync.OnceValue(func() map[billing.Language]*i18n.Localizer {
	bundle := i18n.NewBundle(language.English)
	for key, forms := range messages() {
		bundle.MustAddMessages(language.English, &i18n.Message{ID: key, One: forms[0], Other: forms[len(forms)-2]})
		bundle.MustAddMessages(language.Chinese, &i18n.Message{ID: key, Other: forms[len(forms)-1]})
	}
	return map[billing.Language]*i18n.Localizer{billing.English: i18n.NewLocalizer(bundle, "en"), billing.Chinese: i18n.NewLocalizer(bundle, "zh")}
})

// Locale is a reader's language and time zone.
type Locale struct {
	Language billing.Language
	Zone     *time.Location
	chosen   bool // The reader chose the zone, so no product's replaces it.
}

// New takes the name of the zone that a reader chose, if they did, and the one to use otherwise.
func New(in billing.Language, chosen string, otherwise *time.Location) Locale {
	l := Locale{Language: cmp.Or(in, billing.English), Zone: cmp.Or(otherwise, time.UTC)}
	if zone, err := time.LoadLocation(chosen); chosen != "" && err == nil {
		l.Zone, l.chosen = zone, true
	}
	return l
}

var matcher = language.NewMatcher([]language.Tag{language.English, language.SimplifiedChinese, language.TraditionalChinese})

// Accepted returns the best language for an Accept-Language header.
func Accepted(header string) billing.Language {
	if _, index := language.MatchStrings(matcher, header); index > 0 {
		return billing.Chinese
	}
	return billing.English
}

// For returns the locale for one product's times.
func (l Locale) For(b *book.Book) Locale {
	if !l.chosen {
		l.Zone = b.Zone
	}
	return l
}

// Missing marks the place of a message that is not in the catalogue. Tests look for it.
const Missing = "⟦"

// T returns a message, with each {name} filled from the pairs of names and values.
func (l Locale) T(key string, pairs ...string) string { return l.localize(key, 2, pairs) }

// N is T for a message that has a count, {n}.
func (l Locale) N(key string, n int64, pairs ...string) string {
	return l.localize(key, n, append(pairs, "n", l.Count(n)))
}

// Word is T for one of a kind of values, such as a state.
func Word[T ~string](l Locale, kind string, value T) string { return l.T(kind + "." + string(value)) }

func (l Locale) localize(key string, count int64, pairs []string) string {
	text, err := localizers()[l.Language].Localize(&i18n.LocalizeConfig{MessageID: key, PluralCount: count, TemplateParser: template.IdentityParser{}})
	if err != nil {
		return Missing + key + "⟧"
	}
	return Fill(text, pairs...)
}

// Fill replaces each {name} in one pass, so that braces in a value stay as they are.
func Fill(text string, pairs ...string) string {
	if len(pairs) == 0 {
		return text
	}
	braced := make([]string, len(pairs))
	for i := 0; i < len(pairs); i += 2 {
		braced[i], braced[i+1] = "{"+pairs[i]+"}", pairs[i+1]
	}
	return strings.NewReplacer(braced...).Replace(text)
}

// Name returns a book's text.
func (l Locale) Name(t book.Text) string { return t.In(l.Language) }

// List joins some items.
func (l Locale) List(items []string) string { return strings.Join(items, l.T("list.separator")) }

// Sentences joins those that are not empty.
func (l Locale) Sentences(all ...string) string {
	var text string
	for _, sentence := range all {
		if text != "" && sentence != "" && l.Language != billing.Chinese {
			text += " "
		}
		text += sentence
	}
	return text
}

var faults = sync.OnceValue(func() map[string]string { return mustParse[string]("faults.yaml") })

// Fault words an error about an input that has a label, or about none.
func (l Locale) Fault(label string, e *billing.Error) string {
	if format := faults()[cmp.Or(e.Format, e.Message)]; format != "" && l.Language == billing.Chinese {
		return label + fmt.Sprintf(format, e.Args...) + "。"
	}
	text := strings.TrimSpace(label + " " + e.Message)
	return Capital(text) + "."
}

// Capital starts a text with a capital letter.
func Capital(text string) string {
	for _, first := range text {
		return strings.ToUpper(string(first)) + text[len(string(first)):]
	}
	return text
}

// Known is T for a key that may not be in the catalogue; then it is empty.
func (l Locale) Known(key string, pairs ...string) string {
	if text := l.T(key, pairs...); !strings.HasPrefix(text, Missing) {
		return text
	}
	return ""
}
