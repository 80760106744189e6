// Package locale translates messages and formats numbers and times for one reader.
package locale

import (
	"cmp"
	"strings"
	"sync"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
)

// Locale is a reader's language and time zone.
type Locale struct {
	Language billing.Language
	Zone     *time.Location
	chosen   bool // The reader chose the zone, so no product's replaces it.
}

// New returns a locale in the zone that the reader chose by name, or else in the other.
// A language that is not installed becomes English.
func New(in billing.Language, chosen string, otherwise *time.Location) Locale {
	l := Locale{Language: current().translation(in).language, Zone: cmp.Or(otherwise, time.UTC)}
	if zone, err := time.LoadLocation(chosen); chosen != "" && err == nil {
		l.Zone, l.chosen = zone, true
	}
	return l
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

func (l Locale) translation() *translation { return current().translation(l.Language) }

// T returns a message, with its placeholders filled from pairs of names and values: "amount" fills {{.Amount}}.
func (l Locale) T(key string, pairs ...string) string {
	if m := l.translation().messages[key]; m != nil {
		return m.other.render(pairs)
	}
	return Missing + key + "⟧"
}

// N is T for a message that has a count, which chooses the plural form and fills {{.N}}.
func (l Locale) N(key string, n int64, pairs ...string) string {
	if m := l.translation().messages[key]; m != nil {
		return m.forCount(n).render(append(pairs, "n", l.Count(n)))
	}
	return Missing + key + "⟧"
}

// Word is T for one value of an enumeration, such as a state.
func Word[T ~string](l Locale, kind string, value T) string { return l.T(kind + "." + string(value)) }

// Fill replaces each {name} in a price book's text. It makes one pass, so that braces in a value stay as they are.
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

// defaultNames has the ids of the names that package book supplies where a price book gives none.
var defaultNames = sync.OnceValue(func() map[book.Text]string {
	english, chinese := builtIn().translations[billing.English], builtIn().translations[billing.Chinese]
	ids := map[book.Text]string{}
	for id, m := range english.messages {
		if strings.HasPrefix(id, "default_name.") {
			ids[book.Text{English: m.other.render(nil), Chinese: chinese.messages[id].other.render(nil)}] = id
		}
	}
	return ids
})

// Name returns a price book's text in the reader's language.
func (l Locale) Name(t book.Text) string {
	if id := defaultNames()[t]; id != "" {
		return l.T(id)
	}
	return t.In(l.Language)
}

// List joins items with the language's separator.
func (l Locale) List(items []string) string { return strings.Join(items, l.T("list.separator")) }

// Sentences joins the sentences that are not empty.
func (l Locale) Sentences(all ...string) string {
	var text string
	for _, sentence := range all {
		if text != "" && sentence != "" && !l.translation().unspaced {
			text += " "
		}
		text += sentence
	}
	return text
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
	if m := l.translation().messages[key]; m != nil {
		return m.other.render(pairs)
	}
	return ""
}
