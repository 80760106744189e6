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
}

// In returns the text in the language, or in the other if that is all there is.
func (t Text) In(language billing.Language) string {
	if language == billing.Chinese {
		return cmp.Or(t.Chinese, t.English)
	}
	return cmp.Or(t.English, t.Chinese)
}

// Many returns the plural in the language, or the text itself if it has none.
func (t Text) Many(language billing.Language) string {
	t.English = cmp.Or(t.Plural, t.English)
	return t.In(language)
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
		o := r.object(n, "en", "zh", "plural")
		text = Text{English: r.text(o.get("en")), Plural: r.text(o.get("plural")), Chinese: r.text(o.get("zh"))}
	} else {
		text = Text{English: r.text(n)}
	}
	if text.English == "" && text.Chinese == "" {
		r.fail(n, "this is empty; write a text, or {en: …, zh: …}")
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
