package book

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"meterbook/billing"
)

// Text is a name or a sentence in each language.
type Text struct {
	English string
	Plural  string // English, for a count other than one.
	Chinese string
	// others has the texts in further languages, as keys and values that each end in a NUL.
	// A map would keep Text from being compared.
	others string
}

// pluralSuffix makes the key of a further language's plural, like de_plural.
const pluralSuffix = "_plural"

// In returns the text in a language. It falls back to the language without its region, then English, then Chinese.
func (t Text) In(language billing.Language) string {
	if text := cmp.Or(t.other(string(language)), t.other(string(language.Base()))); text != "" {
		return text
	}
	if language.Base() == billing.Chinese {
		return cmp.Or(t.Chinese, t.English)
	}
	return cmp.Or(t.English, t.Chinese)
}

// Many returns the plural in the language, or the text itself if it has none.
func (t Text) Many(language billing.Language) string {
	if t.others != "" {
		own, base := string(language), string(language.Base())
		if text := cmp.Or(t.other(own+pluralSuffix), t.other(own), t.other(base+pluralSuffix)); text != "" {
			return text
		}
	}
	t.English = cmp.Or(t.Plural, t.English)
	return t.In(language)
}

// Languages lists those that the text has besides English and Chinese.
func (t Text) Languages() []billing.Language {
	var languages []billing.Language
	for key := range t.otherTexts {
		if !strings.HasSuffix(key, pluralSuffix) {
			languages = append(languages, billing.Language(key))
		}
	}
	return languages
}

func (t Text) other(wanted string) string {
	for key, text := range t.otherTexts {
		if key == wanted {
			return text
		}
	}
	return ""
}

func (t Text) otherTexts(yield func(key, text string) bool) {
	for rest := t.others; rest != ""; {
		var key, text string
		key, rest, _ = strings.Cut(rest, "\x00")
		text, rest, _ = strings.Cut(rest, "\x00")
		if !yield(key, text) {
			return
		}
	}
}

// Label returns what the book calls an event type, field, attribute, feature
// or value. Without a label it is the name itself, with spaces.
func (b *Book) Label(name string) Text {
	if text, ok := b.labels[name]; ok {
		return text
	}
	return Text{English: strings.ReplaceAll(name, "_", " ")}
}

// Note is something that a customer should know about the product.
type Note struct {
	Text    Text
	Charges []billing.ChargeID // The charges on whose bill lines it is shown.
	Release bool               // It is shown before a resource is released.
}

// NotesOn returns the notes that concern a charge.
func (b *Book) NotesOn(charge billing.ChargeID) []Note {
	return slices.DeleteFunc(slices.Clone(b.Notes), func(n Note) bool { return !slices.Contains(n.Charges, charge) })
}

// label reads a Text. If the node is absent, it makes one from the given key, like "Api calls" from api_calls.
func (r *reader) label(n *node, key string) Text {
	switch {
	case n == nil && key == "":
		return Text{}
	case n == nil:
		words := []rune(strings.ReplaceAll(key, "_", " "))
		words[0] = unicode.ToUpper(words[0])
		return Text{English: string(words)}
	}
	var text Text
	if n.shape == mapping {
		text = r.translations(n)
	} else {
		text = Text{English: r.text(n)}
	}
	if text.English == "" && text.Chinese == "" {
		r.fail(n, "this is empty; write a text, or {en: …, zh: …}")
	}
	return text
}

// translations reads a mapping of languages. Any language is allowed, since a book does not depend on the server's.
func (r *reader) translations(n *node) Text {
	var others []string
	for key := range r.entries(n) {
		code := strings.TrimSuffix(key.text, pluralSuffix)
		language, ok := billing.ParseLanguage(code)
		if ok && string(language) == code && language != billing.English && language != billing.Chinese {
			others = append(others, key.text)
		}
	}
	slices.Sort(others)
	o := r.object(n, append([]string{"en", "zh", "plural"}, others...)...)
	text := Text{English: r.text(o.get("en")), Plural: r.text(o.get("plural")), Chinese: r.text(o.get("zh"))}
	for _, key := range others {
		text.others += key + "\x00" + strings.ReplaceAll(r.text(o.get(key)), "\x00", "") + "\x00"
	}
	return text
}

func (r *reader) labels(n *node) map[string]Text {
	labels := map[string]Text{}
	for key, value := range r.entries(n) {
		labels[key.text] = r.label(value, "")
	}
	return labels
}

func (r *reader) notes(n *node, b *Book) []Note {
	var notes []Note
	for _, item := range r.list(n) {
		if item.shape != mapping || item.get("en") != nil || item.get("zh") != nil {
			notes = append(notes, Note{Text: r.label(item, "")})
			continue
		}
		o := r.object(item, "text", "charges", "release")
		note := Note{Text: r.label(o.require("text"), ""), Release: r.flag(o.get("release"))}
		for _, charge := range r.list(o.get("charges")) {
			note.Charges = append(note.Charges, billing.ChargeID(r.reference(charge, "charge", b.chargeNames())))
		}
		notes = append(notes, note)
	}
	return notes
}
